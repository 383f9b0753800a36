#include "system/terminal.h"

#include <stdio.h>
#include <unistd.h>

bool terminal_is_attached(void)
{
    return isatty(STDERR_FILENO);
}

void terminal_write(const char *text)
{
    fputs(text, stderr);
}

void terminal_replace_line(const char *text)
{
    fprintf(stderr, "\r%s\033[K", text);
}
