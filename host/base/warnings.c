#include "base/warnings.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void warnings_add(struct warnings *warnings, const char *format, ...)
{
    char line[4096];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    APPEND(warnings->lines, allocated(strdup(line)));
}

void warnings_say(const struct warnings *warnings)
{
    for (size_t k = 0; k < warnings->lines.count; k++)
        warn("%s", warnings->lines.items[k]);
}

void warnings_free(struct warnings *warnings)
{
    for (size_t k = 0; k < warnings->lines.count; k++)
        free(warnings->lines.items[k]);
    free((void *)warnings->lines.items);
    *warnings = (struct warnings){0};
}
