#include "system/thread.h"

#include <locale.h>
#include <process.h>
#include <stdlib.h>

#include "system/windows/win32.h"

struct start {
    thread_function *run;
    void *argument;
};

static unsigned WINAPI enter_thread(void *argument)
{
    const struct start start = *(struct start *)argument;
    free(argument);
    if (_configthreadlocale(_ENABLE_PER_THREAD_LOCALE) != -1)
        setlocale(LC_ALL, "C");
    start.run(start.argument);
    return 0;
}

bool system_start_thread(struct thread *thread, thread_function *run, void *argument)
{
    struct start *start = malloc(sizeof *start);
    if (!start)
        return false;
    *start = (struct start){run, argument};
    thread->native = (HANDLE)_beginthreadex(NULL, THREAD_STACK_BYTES, enter_thread, start,
                                            STACK_SIZE_PARAM_IS_A_RESERVATION, NULL);
    if (!thread->native)
        free(start);
    return thread->native;
}

/* Windows gives Ctrl-C a new thread, and never interrupts one of ours. */
bool system_start_without_signals(thread_starter *start, struct thread *thread,
                                  thread_function *run, void *argument)
{
    return start(thread, run, argument);
}

void thread_join(struct thread *thread)
{
    WaitForSingleObject(thread->native, INFINITE);
    CloseHandle(thread->native);
}

void thread_detach(struct thread *thread)
{
    CloseHandle(thread->native);
}

void mutex_lock(struct mutex *mutex)
{
    AcquireSRWLockExclusive((SRWLOCK *)mutex);
}

void mutex_unlock(struct mutex *mutex)
{
    ReleaseSRWLockExclusive((SRWLOCK *)mutex);
}

void mutex_destroy(struct mutex *mutex)
{
    (void)mutex;
}

void condition_wait(struct condition *condition, struct mutex *mutex)
{
    SleepConditionVariableSRW((CONDITION_VARIABLE *)condition, (SRWLOCK *)mutex, INFINITE, 0);
}

bool condition_wait_for(struct condition *condition, struct mutex *mutex, double seconds)
{
    return SleepConditionVariableSRW((CONDITION_VARIABLE *)condition, (SRWLOCK *)mutex,
                                     (DWORD)(1e3 * seconds), 0);
}

void condition_signal(struct condition *condition)
{
    WakeConditionVariable((CONDITION_VARIABLE *)condition);
}

void condition_broadcast(struct condition *condition)
{
    WakeAllConditionVariable((CONDITION_VARIABLE *)condition);
}

void condition_destroy(struct condition *condition)
{
    (void)condition;
}

void once_run(struct once *once, void (*function)(void))
{
    BOOL is_first = FALSE;
    InitOnceBeginInitialize((INIT_ONCE *)once, 0, &is_first, NULL);
    if (is_first) {
        function();
        InitOnceComplete((INIT_ONCE *)once, 0, NULL);
    }
}
