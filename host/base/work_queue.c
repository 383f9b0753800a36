#include "base/work_queue.h"

#include <stdlib.h>

#include "base/caller.h"
#include "base/memory.h"

struct parcel {
    void *item;
    uint64_t weight;
    struct parcel *next;
};

/* Handles the first item. Call it with the lock held; it releases the lock while it works. */
static void deliver_first(struct work_queue *work_queue)
{
    const struct work_queue_worker *worker = &work_queue->worker;
    struct parcel *parcel = work_queue->first;
    bool ok = !work_queue->failed;
    mutex_unlock(&work_queue->lock);
    if (ok)
        ok = worker->handle(worker->context, parcel->item, &work_queue->error);
    worker->release(parcel->item);
    mutex_lock(&work_queue->lock);
    work_queue->failed = work_queue->failed || !ok;
    work_queue->first = parcel->next;
    work_queue->load -= parcel->weight;
    condition_broadcast(&work_queue->changed);
    free(parcel);
}

static void *run(void *argument)
{
    struct work_queue *work_queue = argument;
    mutex_lock(&work_queue->lock);
    while (work_queue->first || !work_queue->closed) {
        if (work_queue->first)
            deliver_first(work_queue);
        else
            condition_wait(&work_queue->changed, &work_queue->lock);
    }
    mutex_unlock(&work_queue->lock);
    return NULL;
}

void work_queue_start(struct work_queue *work_queue, struct work_queue_worker worker,
                      uint64_t capacity)
{
    *work_queue = (struct work_queue){.worker = worker,
                                      .capacity = capacity,
                                      .lock = MUTEX_INITIALIZER,
                                      .changed = CONDITION_INITIALIZER};
    work_queue->running = thread_start(&work_queue->thread, run, work_queue);
}

/* Nothing writes the error once `failed` is set, so it can be read without the lock. */
static bool report(const struct work_queue *work_queue, bool failed, struct error *error)
{
    if (failed)
        *error = work_queue->error;
    return !failed;
}

bool work_queue_put(struct work_queue *work_queue, void *item, uint64_t weight, struct error *error)
{
    struct parcel *parcel = NEW(struct parcel, 1);
    *parcel = (struct parcel){item, weight};
    mutex_lock(&work_queue->lock);
    while (work_queue->first && work_queue->load + weight > work_queue->capacity)
        condition_wait(&work_queue->changed, &work_queue->lock);
    if (work_queue->first)
        work_queue->last->next = parcel;
    else
        work_queue->first = parcel;
    work_queue->last = parcel;
    work_queue->load += weight;
    condition_broadcast(&work_queue->changed);
    if (!work_queue->running)
        deliver_first(work_queue);
    const bool failed = work_queue->failed;
    mutex_unlock(&work_queue->lock);
    return report(work_queue, failed, error);
}

static void stop(struct work_queue *work_queue, bool dropping)
{
    if (!work_queue->running)
        return;
    mutex_lock(&work_queue->lock);
    work_queue->closed = true;
    work_queue->failed = work_queue->failed || dropping;
    condition_broadcast(&work_queue->changed);
    mutex_unlock(&work_queue->lock);
    thread_join(&work_queue->thread);
    work_queue->running = false;
}

bool work_queue_finish(struct work_queue *work_queue, struct error *error)
{
    stop(work_queue, false);
    return report(work_queue, work_queue->failed, error);
}

void work_queue_abandon(struct work_queue *work_queue)
{
    stop(work_queue, true);
}
