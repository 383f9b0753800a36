/* Threads, and the means to keep them in step. */
#pragma once

#include <stdbool.h>

/*
 * This defines `struct thread`, and `struct mutex`, `struct condition` and `struct once` with
 * MUTEX_INITIALIZER, CONDITION_INITIALIZER and ONCE_INITIALIZER.
 */
#ifdef _WIN32
#include "system/windows/thread_types.h"
#else
#include "system/posix/thread_types.h"
#endif

/* As much as a main thread usually has. Readers of nested text recurse, and macOS gives 512 KiB. */
enum { THREAD_STACK_BYTES = 8 << 20 };

typedef void *thread_function(void *argument);

/*
 * The thread runs in the C locale, whatever the process has set. False if the system has no thread
 * to give. The engine starts its threads with thread_start (base/caller.h), which calls this.
 */
bool system_start_thread(struct thread *thread, thread_function *run, void *argument);

/*
 * Calls `start`, and has the threads that it starts leave all signals to the process's others. A
 * write past the limit on a file's size is then an error, and does not end the process.
 */
typedef bool thread_starter(struct thread *thread, thread_function *run, void *argument);
bool system_start_without_signals(thread_starter *start, struct thread *thread,
                                  thread_function *run, void *argument);

/* Each thread must get one of these. */
void thread_join(struct thread *thread);
void thread_detach(struct thread *thread);

void mutex_lock(struct mutex *mutex);
void mutex_unlock(struct mutex *mutex);
void mutex_destroy(struct mutex *mutex);

/* These may return early for no reason. The second returns false if the time has run out. */
void condition_wait(struct condition *condition, struct mutex *mutex);
bool condition_wait_for(struct condition *condition, struct mutex *mutex, double seconds);

void condition_signal(struct condition *condition);
void condition_broadcast(struct condition *condition);
void condition_destroy(struct condition *condition);

/* The first call runs the function. No call returns before that has ended. */
void once_run(struct once *once, void (*function)(void));
