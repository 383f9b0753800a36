#include "base/conveyor.h"

#include <stdlib.h>

#include "base/caller.h"
#include "base/memory.h"

struct parcel {
    void *item;
    uint64_t weight;
    struct parcel *next;
};

/* Handles the first item. Call it with the lock held; it releases the lock while it works. */
static void deliver_first(struct conveyor *conveyor)
{
    const struct conveyor_worker *worker = &conveyor->worker;
    struct parcel *parcel = conveyor->first;
    bool ok = !conveyor->failed;
    pthread_mutex_unlock(&conveyor->lock);
    if (ok)
        ok = worker->handle(worker->context, parcel->item, &conveyor->error);
    worker->release(parcel->item);
    pthread_mutex_lock(&conveyor->lock);
    conveyor->failed = conveyor->failed || !ok;
    conveyor->first = parcel->next;
    conveyor->load -= parcel->weight;
    pthread_cond_broadcast(&conveyor->changed);
    free(parcel);
}

static void *run(void *argument)
{
    struct conveyor *conveyor = argument;
    pthread_mutex_lock(&conveyor->lock);
    while (conveyor->first || !conveyor->closed) {
        if (conveyor->first)
            deliver_first(conveyor);
        else
            pthread_cond_wait(&conveyor->changed, &conveyor->lock);
    }
    pthread_mutex_unlock(&conveyor->lock);
    return NULL;
}

void conveyor_start(struct conveyor *conveyor, struct conveyor_worker worker, uint64_t capacity)
{
    *conveyor = (struct conveyor){.worker = worker,
                                  .capacity = capacity,
                                  .lock = PTHREAD_MUTEX_INITIALIZER,
                                  .changed = PTHREAD_COND_INITIALIZER};
    conveyor->running = thread_start(&conveyor->thread, run, conveyor);
}

/* Nothing writes the error once `failed` is set, so it can be read without the lock. */
static bool report(const struct conveyor *conveyor, bool failed, struct error *error)
{
    if (failed)
        *error = conveyor->error;
    return !failed;
}

bool conveyor_put(struct conveyor *conveyor, void *item, uint64_t weight, struct error *error)
{
    struct parcel *parcel = NEW(struct parcel, 1);
    *parcel = (struct parcel){item, weight};
    pthread_mutex_lock(&conveyor->lock);
    while (conveyor->first && conveyor->load + weight > conveyor->capacity)
        pthread_cond_wait(&conveyor->changed, &conveyor->lock);
    if (conveyor->first)
        conveyor->last->next = parcel;
    else
        conveyor->first = parcel;
    conveyor->last = parcel;
    conveyor->load += weight;
    pthread_cond_broadcast(&conveyor->changed);
    if (!conveyor->running)
        deliver_first(conveyor);
    const bool failed = conveyor->failed;
    pthread_mutex_unlock(&conveyor->lock);
    return report(conveyor, failed, error);
}

static void stop(struct conveyor *conveyor, bool dropping)
{
    if (!conveyor->running)
        return;
    pthread_mutex_lock(&conveyor->lock);
    conveyor->closed = true;
    conveyor->failed = conveyor->failed || dropping;
    pthread_cond_broadcast(&conveyor->changed);
    pthread_mutex_unlock(&conveyor->lock);
    pthread_join(conveyor->thread, NULL);
    conveyor->running = false;
}

bool conveyor_finish(struct conveyor *conveyor, struct error *error)
{
    stop(conveyor, false);
    return report(conveyor, conveyor->failed, error);
}

void conveyor_abandon(struct conveyor *conveyor)
{
    stop(conveyor, true);
}
