#include "system/opencl.h"

#include "system/windows/win32.h"

const char HOW_TO_GET_OPENCL[] =
    "Install the driver of your graphics card from its maker (NVIDIA, AMD or Intel), which brings "
    "OpenCL; or Intel's OpenCL runtime, to render on the CPU";

/* The program is linked to load it at the first call, so that it can start without. */
bool system_load_opencl(void)
{
    return LoadLibraryExW(L"OpenCL.dll", NULL, LOAD_LIBRARY_SEARCH_DEFAULT_DIRS);
}
