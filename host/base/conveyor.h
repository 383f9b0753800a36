/* A bounded queue with a thread of its own, which handles the items in the order they came. */
#pragma once

#include <pthread.h>
#include <stdint.h>

#include "base/error.h"

struct conveyor_worker {
    void *context;
    bool (*handle)(void *context, void *item, struct error *error);
    void (*release)(void *item); /* called for every item, whether or not it was handled */
};

/* Empty when zeroed. One thread puts items on it. It must stay where it is. */
struct conveyor {
    struct conveyor_worker worker;
    uint64_t capacity; /* the most that may wait or be in hand, by the items' weights */

    bool running; /* without a thread, each item is handled as it is put */
    pthread_t thread;
    pthread_mutex_t lock;
    pthread_cond_t changed;
    struct parcel *first, *last;
    uint64_t load;
    bool closed, failed;
    struct error error;
};

void conveyor_start(struct conveyor *conveyor, struct conveyor_worker worker, uint64_t capacity);

/*
 * Takes over the item, once there is room or the conveyor is empty. Fails if an earlier item has
 * failed; no later one is handled.
 */
bool conveyor_put(struct conveyor *conveyor, void *item, uint64_t weight, struct error *error);

/* Waits until every item has been handled, and ends the thread. */
bool conveyor_finish(struct conveyor *conveyor, struct error *error);

/* Ends the thread, and drops the items that still wait. Harmless if it is zeroed or finished. */
void conveyor_abandon(struct conveyor *conveyor);
