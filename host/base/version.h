#pragma once

#define CHAOSWALK_VERSION "1.0.0"
