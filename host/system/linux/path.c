#include "system/path.h"

#include <stdlib.h>

char *system_program_path(void)
{
    return realpath("/proc/self/exe", NULL);
}
