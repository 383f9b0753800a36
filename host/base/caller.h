/*
 * Whoever asked for the work: the program, or a job of the library. The engine never prints, exits
 * or looks at signals. It tells the caller, or asks it. Each thread has its own caller, and hands
 * it on to the threads that it starts. With no caller nothing is logged and nothing is stopped.
 */
#pragma once

#include <pthread.h>
#include <stdint.h>

#include "base/error.h"

enum log_level { LOG_INFORMATION, LOG_WARNING };

enum stop_request {
    STOP_NEVER,
    STOP_WHEN_SAVED, /* at the next checkpoint, or between the jobs of a sweep */
    STOP_NOW         /* the same, and work that cannot be saved is dropped */
};

struct memory_files;

/* Any thread of the work may call these functions, and several may at once. */
struct caller {
    void *context;
    void (*log)(void *context, enum log_level level, const char *line);

    /* A walk begins with 0 done. A total of 0 means that it is over, however far it came. */
    void (*progress)(void *context, uint64_t done, uint64_t total);

    /* Once it has asked for a stop, it must go on asking. */
    enum stop_request (*stop_request)(void *context);

    /* An allocation that the engine cannot do without has failed. This must not return. */
    void (*out_of_memory)(void *context);

    struct memory_files *memory_files; /* or NULL; see base/memory_file.h */
};

/* Of this thread. The caller must outlive the work. */
void caller_set(const struct caller *caller);
const struct caller *caller_get(void);

/* Ask the first where the work done so far can be saved, and the second where it would be lost. */
bool caller_wants_stop(void);
bool caller_cancels(void);

/* Yields false, as `fail` does. */
#define fail_cancelled(error) fail(error, STATUS_STOPPED, "cancelled")

/*
 * Starts a thread that works for the same caller, in the C locale whatever the process has set.
 * Use this and never pthread_create. False if the system has no thread to give.
 */
bool thread_start(pthread_t *thread, void *(*run)(void *), void *argument);
