/*
 * A bounded queue with a thread of its own, which handles the items in order. It lets one stage of
 * a pipeline, such as writing rows, run while the stage before it makes the next item.
 */
#pragma once

#include <stdint.h>

#include "base/error.h"
#include "system/thread.h"

struct work_queue_worker {
    void *context;
    bool (*handle)(void *context, void *item, struct error *error);
    void (*release)(void *item); /* called for every item, whether or not it was handled */
};

/* Empty when zeroed. Only one thread may put items on it, and it may not be moved or copied. */
struct work_queue {
    struct work_queue_worker worker;
    uint64_t capacity; /* a limit on the total weight of the unfinished items */

    bool running; /* without a thread, each item is handled as it is put */
    struct thread thread;
    struct mutex lock;
    struct condition changed;
    struct parcel *first, *last;
    uint64_t load;
    bool closed, failed;
    struct error error;
};

void work_queue_start(struct work_queue *work_queue, struct work_queue_worker worker,
                      uint64_t capacity);

/*
 * Takes ownership of the item. Blocks until its weight fits in the capacity, or the queue is empty.
 * Fails if handling an earlier item failed; later items are then released without being handled.
 */
bool work_queue_put(struct work_queue *work_queue, void *item, uint64_t weight,
                    struct error *error);

/* Waits until every item has been handled, and ends the thread. */
bool work_queue_finish(struct work_queue *work_queue, struct error *error);

/* Ends the thread, and drops the items that still wait. Harmless if it is zeroed or finished. */
void work_queue_abandon(struct work_queue *work_queue);
