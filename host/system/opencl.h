/* OpenCL's own library, which a system may lack. */
#pragma once

#include <stdbool.h>

/* No function of OpenCL may be called unless this has returned true. */
bool system_load_opencl(void);

/* A sentence for a user who has no device. */
extern const char HOW_TO_GET_OPENCL[];
