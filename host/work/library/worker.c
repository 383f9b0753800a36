#include "work/library/worker.h"

#include <fenv.h>
#include <stdio.h>
#include <string.h>

#include "base/turn.h"
#include "system/clock.h"

/* On the threads of the work */

static void post_message(void *context, enum log_level level, const char *line)
{
    struct worker *worker = context;
    mutex_lock(&worker->mutex);
    while (worker->has_message && !worker->is_abandoned)
        condition_wait(&worker->changed, &worker->mutex);
    snprintf(worker->message, sizeof worker->message, "%s", line);
    worker->level = level;
    worker->has_message = true;
    condition_broadcast(&worker->changed);
    mutex_unlock(&worker->mutex);
}

/* Only the latest figures are kept, so that a slow callback does not hold up the walk. */
static void post_progress(void *context, uint64_t done, uint64_t total)
{
    struct worker *worker = context;
    if (total == 0)
        return;
    mutex_lock(&worker->mutex);
    worker->done = done;
    worker->total = total;
    worker->has_progress = true;
    mutex_unlock(&worker->mutex);
}

bool worker_post_rows(void *context, const struct array *rows, uint32_t top, uint32_t height,
                      struct error *error)
{
    struct worker *worker = context;
    mutex_lock(&worker->mutex);
    worker->rows = rows;
    worker->top = top;
    worker->height = height;
    condition_broadcast(&worker->changed);
    while (worker->rows)
        condition_wait(&worker->changed, &worker->mutex);
    mutex_unlock(&worker->mutex);
    return worker->is_cancelled ? fail_cancelled(error) : true;
}

static enum stop_request stop_request(void *context)
{
    struct worker *worker = context;
    const atomic_bool *interruption = worker->interruption;
    return worker->is_cancelled || (interruption && *interruption) ? STOP_NOW : STOP_NEVER;
}

static void announce(struct worker *worker, bool *flag)
{
    mutex_lock(&worker->mutex);
    *flag = true;
    condition_broadcast(&worker->changed);
    mutex_unlock(&worker->mutex);
}

static void abandon(void *context)
{
    struct worker *worker = context;
    worker->is_cancelled = true;
    announce(worker, &worker->is_abandoned);
    for (;;)
        system_sleep(3600);
}

static void *work(void *argument)
{
    struct worker *worker = argument;
    fesetenv(FE_DFL_ENV); /* another rounding, or flushing to zero, would change the counts */
    caller_set(&worker->caller);
    worker->work(worker->argument);
    announce(worker, &worker->is_done);
    return NULL;
}

/* On the waiting thread */

/* The thread that posted the rows leaves them alone until it is told that they are passed on. */
static void pass_on_rows(struct worker *worker, const struct callbacks *callbacks)
{
    const chaoswalk_array rows = public_array(worker->rows);
    if (!worker->is_cancelled &&
        callbacks->rows(callbacks->rows_context, &rows, worker->top, worker->height))
        worker->is_cancelled = true;
    mutex_lock(&worker->mutex);
    worker->rows = NULL;
    condition_broadcast(&worker->changed);
    mutex_unlock(&worker->mutex);
}

/*
 * Waits briefly for news, and makes the callbacks with the mutex released. Returns
 * false once the work has ended.
 */
static bool pass_on_news(struct worker *worker, const struct callbacks *callbacks)
{
    char message[sizeof worker->message];
    mutex_lock(&worker->mutex);
    if (!worker->has_message && !worker->rows && !worker->is_done && !worker->is_abandoned)
        wait_briefly(&worker->changed, &worker->mutex);
    const bool has_ended = worker->is_done || worker->is_abandoned;
    const bool has_message = worker->has_message, has_progress = worker->has_progress;
    const bool has_rows = worker->rows != NULL;
    const chaoswalk_level level =
        worker->level == LOG_WARNING ? CHAOSWALK_WARNING : CHAOSWALK_INFORMATION;
    const uint64_t done = worker->done, total = worker->total;
    memcpy(message, worker->message, sizeof message);
    worker->has_message = worker->has_progress = false;
    condition_broadcast(&worker->changed);
    mutex_unlock(&worker->mutex);

    if (has_progress && callbacks->progress)
        callbacks->progress(callbacks->progress_context, done, total);
    if (has_message && callbacks->log)
        callbacks->log(callbacks->log_context, level, message);
    if (has_rows)
        pass_on_rows(worker, callbacks);
    return !has_ended;
}

static void ask_about_cancelling(struct worker *worker, const struct callbacks *callbacks)
{
    if (!callbacks->cancel || worker->is_cancelled)
        return;
    if (callbacks->cancel(callbacks->cancel_context))
        worker->is_cancelled = true;
}

enum worker_end worker_run(struct worker *worker, const struct callbacks *callbacks)
{
    struct thread thread;
    worker->caller = (struct caller){.context = worker,
                                     .log = post_message,
                                     .progress = post_progress,
                                     .stop_request = stop_request,
                                     .out_of_memory = abandon,
                                     .always_wants_progress = true};
    ask_about_cancelling(worker, callbacks);
    if (!system_start_without_signals(thread_start, &thread, work, worker))
        return WORKER_NOT_STARTED;
    while (pass_on_news(worker, callbacks))
        ask_about_cancelling(worker, callbacks);
    if (worker->is_abandoned) {
        thread_detach(&thread);
        return WORKER_ABANDONED;
    }
    thread_join(&thread);
    condition_destroy(&worker->changed);
    mutex_destroy(&worker->mutex);
    return WORKER_DONE;
}
