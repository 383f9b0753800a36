#include "base/warnings.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void warnings_add(struct warnings *warnings, const char *format, ...)
{
    if (!warnings)
        return;
    char line[4096];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(line, sizeof line, format, arguments);
    va_end(arguments);
    APPEND(warnings->lines, allocated(strdup(line)));
}

void warnings_put_first(struct warnings *warnings, struct warnings *earlier)
{
    for (size_t k = 0; k < warnings->lines.count; k++)
        APPEND(earlier->lines, warnings->lines.items[k]);
    free((void *)warnings->lines.items);
    *warnings = *earlier;
    *earlier = (struct warnings){0};
}

void warnings_say(const struct warnings *warnings)
{
    for (size_t k = 0; k < warnings->lines.count; k++)
        warn("%s", warnings->lines.items[k]);
}

static bool has_line(const struct warnings *warnings, const char *line)
{
    for (size_t k = 0; k < warnings->lines.count; k++)
        if (strcmp(warnings->lines.items[k], line) == 0)
            return true;
    return false;
}

void warnings_say_new(const struct warnings *warnings, const struct warnings *said)
{
    for (size_t k = 0; k < warnings->lines.count; k++)
        if (!has_line(said, warnings->lines.items[k]))
            warn("%s", warnings->lines.items[k]);
}

void warnings_free(struct warnings *warnings)
{
    for (size_t k = 0; k < warnings->lines.count; k++)
        free(warnings->lines.items[k]);
    free((void *)warnings->lines.items);
    *warnings = (struct warnings){0};
}
