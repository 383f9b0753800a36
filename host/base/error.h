/* Errors and the log. A function that can fail returns false, and fills in a `struct error`. */
#pragma once

#include <stdbool.h>

#include "system/text.h"

#define PRINTF_LIKE(format_at) __attribute__((format(PRINTF_STYLE, format_at, (format_at) + 1)))

/* These are the program's exit statuses, except that it gives 1 for a lack of memory. */
enum status {
    STATUS_DONE = 0,
    STATUS_FAILURE = 1, /* I/O, or a result that fails its check */
    STATUS_INPUT = 2,   /* bad usage or bad input */
    STATUS_DEVICE = 3,  /* no usable device, or it failed */
    STATUS_NO_MEMORY = 4,
    STATUS_STOPPED = 75 /* at the wish of the caller (base/caller.h) */
};

struct error {
    enum status status;
    char message[4096];
    int cause;       /* the errno of a file that could not be read or written, or 0 */
    char path[1024]; /* of that file; empty if it is not known, or too long */
};

void error_set(struct error *error, enum status status, const char *format, ...) PRINTF_LIKE(3);

/* The same, for a failure that an errno describes. */
void error_set_cause(struct error *error, enum status status, int cause, const char *format, ...)
    PRINTF_LIKE(4);

/* Notes which file an error that has been set is about. */
void error_note_path(struct error *error, const char *path);

/* Puts context, such as the name of a file, in front of the message. */
void error_prefix(struct error *error, const char *format, ...) PRINTF_LIKE(2);

/* Describes errno: "cannot ACTION PATH: REASON". */
void error_set_errno(struct error *error, const char *action, const char *path);

/* These yield false, so that a function can end with `return fail(...)`. */
#define fail(...) (error_set(__VA_ARGS__), false)
#define fail_because(...) (error_set_cause(__VA_ARGS__), false)
#define fail_errno(...) (error_set_errno(__VA_ARGS__), false)
#define fail_within(...) (error_prefix(__VA_ARGS__), false)

/* Both send one line to the log of the caller (base/caller.h). */
void warn(const char *format, ...) PRINTF_LIKE(1);
void inform(const char *format, ...) PRINTF_LIKE(1);
