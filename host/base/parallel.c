#include "base/parallel.h"

#include <stdatomic.h>
#include <stdbool.h>

#include "base/caller.h"
#include "base/memory.h"
#include "system/thread.h"

struct loop {
    parallel_task *task;
    void *context;
    size_t count, threads;
    atomic_size_t next_index;
    atomic_uint next_thread;
};

/*
 * Each thread starts the next, if there is still work for it. So a short loop does not wait for
 * the threads of a large machine to start. A thread that cannot start only makes the loop slower.
 */
static void *take_turns(void *argument)
{
    struct loop *loop = argument;
    const unsigned thread = loop->next_thread++;
    struct thread helper;
    bool helped = false;
    if (thread + 1 < loop->threads && loop->next_index + 1 < loop->count)
        helped = thread_start(&helper, take_turns, loop);
    for (size_t index; (index = loop->next_index++) < loop->count;)
        loop->task(loop->context, index, thread);
    if (helped)
        thread_join(&helper);
    return NULL;
}

void parallel_for(size_t count, unsigned threads, parallel_task *task, void *context)
{
    take_turns(&(struct loop){task, context, count, MIN(threads, count)});
}
