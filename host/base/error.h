/* Errors travel back to the command line as a message and the exit status that it deserves. */
#pragma once

#include <stdbool.h>

#define PRINTF_LIKE(format_at) __attribute__((format(printf, format_at, (format_at) + 1)))

enum status {
    STATUS_DONE = 0,
    STATUS_FAILURE = 1, /* I/O, memory, or a result that fails its check */
    STATUS_INPUT = 2,   /* bad usage or bad input */
    STATUS_DEVICE = 3,  /* no usable device, or it failed */
    STATUS_STOPPED = 75 /* stopped by a signal, with the work saved */
};

struct error {
    enum status status;
    char message[4096];
};

void error_set(struct error *error, enum status status, const char *format, ...) PRINTF_LIKE(3);

/* Puts the place, as only the caller knows it, in front of the message. */
void error_prefix(struct error *error, const char *format, ...) PRINTF_LIKE(2);

/* Describes errno: "cannot ACTION PATH: REASON". */
void error_set_errno(struct error *error, const char *action, const char *path);

/* These yield false, so that a function can end with `return fail(...)`. */
#define fail(...) (error_set(__VA_ARGS__), false)
#define fail_errno(...) (error_set_errno(__VA_ARGS__), false)
#define fail_within(...) (error_prefix(__VA_ARGS__), false)

/* Both write one line to stderr. */
void warn(const char *format, ...) PRINTF_LIKE(1);
void inform(const char *format, ...) PRINTF_LIKE(1);

/* Silences this thread's warnings, as when a scene is read again. Returns the old setting. */
bool warnings_mute(bool muted);
