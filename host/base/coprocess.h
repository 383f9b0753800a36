/*
 * A coprocess is a child that answers requests. Messages go both ways over its standard input, so
 * that what it prints cannot get mixed up with them. It is deaf to the signals that end a job, and
 * ends when its parent does.
 */
#pragma once

#include "base/text.h"

/* Not running when zeroed. */
struct coprocess {
    int id, messages, output;
    double deadline;     /* by machine_clock, for the answer to the last request */
    struct text printed; /* on its standard output and error, since that request */
};

/* `words` ends with NULL, and begins with the program's path. */
bool coprocess_start(struct coprocess *child, const char *const *words);

/*
 * Sends a request, and waits so long for the answer. If the child dies, runs out of time or is
 * cancelled by the caller, it is stopped, and the error says which.
 */
bool coprocess_ask(struct coprocess *child, const struct text *request, double seconds,
                   struct text *answer, struct error *error);

/* Harmless on one that is not running. */
void coprocess_stop(struct coprocess *child);

/* For the child's `main`: answers requests until the parent goes. */
typedef void coprocess_handler(void *context, const struct text *request, struct text *answer);
void coprocess_serve(coprocess_handler *handle, void *context);
