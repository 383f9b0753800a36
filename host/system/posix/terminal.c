#include "system/terminal.h"

#include <unistd.h>

bool terminal_is_attached(void)
{
    return isatty(STDERR_FILENO);
}
