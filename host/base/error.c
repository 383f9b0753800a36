#include "base/error.h"

#include <errno.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/caller.h"

__attribute__((format(PRINTF_STYLE, 4, 0))) static void
fill_in(struct error *error, enum status status, int cause, const char *format, va_list arguments)
{
    error->status = status;
    error->cause = cause;
    error->path[0] = '\0';
    vsnprintf(error->message, sizeof error->message, format, arguments);
}

void error_set(struct error *error, enum status status, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fill_in(error, status, 0, format, arguments);
    va_end(arguments);
}

void error_set_cause(struct error *error, enum status status, int cause, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    fill_in(error, status, cause, format, arguments);
    va_end(arguments);
}

void error_note_path(struct error *error, const char *path)
{
    if (strlen(path) < sizeof error->path)
        memcpy(error->path, path, strlen(path) + 1);
}

void error_prefix(struct error *error, const char *format, ...)
{
    const struct error inner = *error;
    char place[1024];
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(place, sizeof place, format, arguments);
    va_end(arguments);
    error_set_cause(error, inner.status, inner.cause, "%s: %s", place, inner.message);
    error_note_path(error, inner.path);
}

void error_set_errno(struct error *error, const char *action, const char *path)
{
    const int cause = errno;
    error_set_cause(error, STATUS_FAILURE, cause, "cannot %s %s: %s", action, path,
                    strerror(cause));
    error_note_path(error, path);
}

__attribute__((format(PRINTF_STYLE, 2, 0))) static void say(enum log_level level,
                                                            const char *format, va_list arguments)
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
