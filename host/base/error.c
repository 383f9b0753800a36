#include "base/error.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/caller.h"

static _Thread_local bool warnings_muted;

void error_set(struct error *error, enum status status, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    error->status = status;
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
}

void error_prefix(struct error *error, const char *format, ...)
{
    const struct error cause = *error;
    char place[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(place, sizeof place, format, arguments);
    va_end(arguments);
    error_set(error, cause.status, "%s: %s", place, cause.message);
}

void error_set_errno(struct error *error, const char *action, const char *path)
{
    error_set(error, STATUS_FAILURE, "cannot %s %s: %s", action, path, strerror(errno));
}

__attribute__((format(printf, 2, 0))) static void say(enum log_level level, const char *format,
                                                      va_list arguments)
{
    const struct caller *caller = caller_get();
    char line[4096];
    vsnprintf(line, sizeof line, format, arguments);
    if (caller)
        caller->log(caller->context, level, line);
}

void warn(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    if (!warnings_muted)
        say(LOG_WARNING, format, arguments);
    va_end(arguments);
}

void inform(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    say(LOG_INFORMATION, format, arguments);
    va_end(arguments);
}

bool warnings_mute(bool muted)
{
    const bool before = warnings_muted;
    warnings_muted = muted;
    return before;
}
