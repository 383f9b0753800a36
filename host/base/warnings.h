/*
 * Warnings that a function returns and does not say. Reading and planning may be done several times
 * for one scene, so only their callers know when the user should hear of them.
 */
#pragma once

#include "base/memory.h"

/* Empty when zeroed. */
struct warnings {
    LIST(char *) lines;
};

/* `warnings` is NULL if nobody wants them. */
void warnings_add(struct warnings *warnings, const char *format, ...) PRINTF_LIKE(2);

/* Moves all of `earlier` to the front of `warnings`. */
void warnings_put_first(struct warnings *warnings, struct warnings *earlier);

/* Sends each to the caller's log, as `warn` does. */
void warnings_say(const struct warnings *warnings);

/* The same, but leaves out those that are among `said`. */
void warnings_say_new(const struct warnings *warnings, const struct warnings *said);
void warnings_free(struct warnings *warnings);
