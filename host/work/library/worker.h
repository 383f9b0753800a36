/*
 * Does a piece of work on a thread of its own, while the thread that asked for it waits and makes
 * the callbacks. So the work has the C locale, default rounding, a large stack and no signals
 * without any change to the host's thread, and callbacks never come from a thread the host does not
 * know.
 *
 * It is also how the library survives a failed allocation (base/memory.h). The thread that meets it
 * sleeps for ever, since other threads may point into its stack, and the waiting thread returns.
 */
#pragma once

#include <stdatomic.h>

#include "base/caller.h"
#include "work/library/job.h"

/* Set the first two members, initialise the mutex and the condition, and zero the rest. */
struct worker {
    void (*work)(void *argument);
    void *argument;

    /* The work may set this. While it points to true, the work is cancelled. */
    _Atomic(atomic_bool *) interruption;

    struct caller caller;
    atomic_bool is_cancelled;
    struct mutex mutex; /* guards all that follows */
    struct condition changed;
    bool is_done, is_abandoned;
    bool has_message, has_progress; /* that the waiting thread has not passed on */
    enum log_level level;
    char message[sizeof((struct error *)0)->message];
    uint64_t done, total;
    const struct array *rows; /* that wait for their callback, or NULL */
    uint32_t top, height;
};

enum worker_end {
    WORKER_DONE,
    WORKER_NOT_STARTED,
    WORKER_ABANDONED /* the worker and all that the work uses must stay in memory for good */
};

enum worker_end worker_run(struct worker *worker, const struct callbacks *callbacks);

/* A row receiver's function, whose context is the worker. It waits until the callback is made. */
bool worker_post_rows(void *context, const struct array *rows, uint32_t top, uint32_t height,
                      struct error *error);
