#include "system/module.h"

#include <dlfcn.h>
#include <stdlib.h>

char *system_module_path(void)
{
    static const char ANYTHING_OF_OURS = 0;
    Dl_info found;
    return dladdr(&ANYTHING_OF_OURS, &found) ? realpath(found.dli_fname, NULL) : NULL;
}
