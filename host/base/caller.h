/*
 * The caller is whoever asked for the work: the program, or a job of the library. The engine never
 * prints, exits or handles signals itself. It calls these functions instead.
 *
 * The caller is stored per thread, and `thread_start` passes it on to new threads. A thread with no
 * caller logs nothing and is never asked to stop.
 */
#pragma once

#include <stdint.h>

#include "base/error.h"
#include "system/thread.h"

enum log_level { LOG_INFORMATION, LOG_WARNING };

enum stop_request {
    STOP_NEVER,
    STOP_WHEN_SAVED, /* at the next checkpoint, or between the jobs of a sweep */
    STOP_NOW         /* the same, and work that cannot be saved is dropped */
};

/* Any thread of the work may call these functions, and several may at once. */
struct caller {
    void *context;
    void (*log)(void *context, enum log_level level, const char *line);

    /*
     * Called with `done` = 0 when a walk begins, and with `total` = 0 when it has ended or stopped.
     */
    void (*progress)(void *context, uint64_t done, uint64_t total);

    /* Once this has returned a request to stop, it must keep returning it. */
    enum stop_request (*stop_request)(void *context);

    /* An allocation that the engine cannot do without has failed. This must not return. */
    void (*out_of_memory)(void *context);

    /* Whether `progress` is called under --quiet too, as a callback that was asked for must be. */
    bool always_wants_progress;
};

/* Set and get the caller of this thread. It must outlive the work. */
void caller_set(const struct caller *caller);
const struct caller *caller_get(void);

/*
 * Use `caller_wants_stop` at points where the work so far can be saved; it is true for either
 * request. Use `caller_cancels` where stopping loses work; it is true only for STOP_NOW.
 */
bool caller_wants_stop(void);
bool caller_cancels(void);

/* Yields false, as `fail` does. */
#define fail_cancelled(error) fail(error, STATUS_STOPPED, "cancelled")

/*
 * Starts a thread that works for the same caller. Use this and never system_start_thread. False if
 * the system has no thread to give.
 */
bool thread_start(struct thread *thread, thread_function *run, void *argument);
