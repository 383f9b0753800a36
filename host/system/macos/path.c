#include "system/path.h"

#include <limits.h>
#include <mach-o/dyld.h>
#include <stdlib.h>

char *system_program_path(void)
{
    char path[PATH_MAX];
    uint32_t room = sizeof path;
    return _NSGetExecutablePath(path, &room) == 0 ? realpath(path, NULL) : NULL;
}
