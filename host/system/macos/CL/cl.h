/* Apple keeps this header under another name, and marks all of OpenCL as deprecated. */
#pragma once

#define CL_SILENCE_DEPRECATION
#include <OpenCL/cl.h>
