/* Loops whose iterations run on several threads. */
#pragma once

#include <stddef.h>

/* `thread` is below the number of threads, and lets a task use scratch space of its own. */
typedef void parallel_task(void *context, size_t index, unsigned thread);

/* Runs the task for every index below `count`, and returns when all are done. */
void parallel_for(size_t count, unsigned threads, parallel_task *task, void *context);
