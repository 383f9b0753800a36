#include "base/parallel.h"

#include <pthread.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "base/memory.h"

struct loop {
    parallel_task *task;
    void *context;
    size_t count;
    atomic_size_t next_index;
    atomic_uint next_thread;
};

static void *take_turns(void *argument)
{
    struct loop *loop = argument;
    const unsigned thread = loop->next_thread++;
    for (size_t index; (index = loop->next_index++) < loop->count;)
        loop->task(loop->context, index, thread);
    return NULL;
}

void parallel_for(size_t count, unsigned threads, parallel_task *task, void *context)
{
    struct loop loop = {.task = task, .context = context, .count = count};
    pthread_t *helpers = NEW(pthread_t, threads);
    size_t started = 0;
    /* A thread that cannot start only makes the loop slower. */
    while (started + 1 < MIN(threads, count) &&
           !pthread_create(&helpers[started], NULL, take_turns, &loop))
        started++;
    take_turns(&loop);
    while (started)
        pthread_join(helpers[--started], NULL);
    free(helpers);
}
