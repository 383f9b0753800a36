/*
 * A coprocess is a child that answers requests. Messages go both ways over its standard input, so
 * that what it prints cannot get mixed up with them. It is deaf to the signals that end a job, and
 * ends when its parent does.
 */
#pragma once

#include "base/child.h"

/* A child that is zeroed is not running. */
bool coprocess_is_running(const struct child *child);

/* `words` ends with NULL, and begins with the program's path. */
bool coprocess_start(struct child *child, const char *const *words);

/*
 * Sends a request, and waits so long for the answer. If the child dies or runs out of time, or the
 * caller wants to stop, it is stopped, and the error says which. `printed` has what it has
 * printed since the request.
 */
bool coprocess_ask(struct child *child, const struct text *request, double seconds,
                   struct text *answer, struct error *error);

/* Harmless on one that is not running. */
void coprocess_stop(struct child *child);

/* For the child's `main`: answers requests until the parent goes. Call system_become_server first.
 */
typedef void coprocess_handler(void *context, const struct text *request, struct text *answer);
void coprocess_serve(coprocess_handler *handle, void *context);
