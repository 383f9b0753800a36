#include "system/opencl.h"

const char HOW_TO_GET_OPENCL[] = "Install your GPU's OpenCL driver, or PoCL to run on the CPU (on "
                                 "Debian and Ubuntu: apt install pocl-opencl-icd)";

/* The program is linked with it, and would not have started without. */
bool system_load_opencl(void)
{
    return true;
}
