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

void warnings_add(struct warnings *warnings, const char *format, ...) PRINTF_LIKE(2);

/* Sends each to the caller's log, as `warn` does. */
void warnings_say(const struct warnings *warnings);
void warnings_free(struct warnings *warnings);
