#pragma once

#define CHAOSWALK_VERSION "1.1.0"
