#pragma once

#define CHAOSWALK_VERSION "1.2.0"
