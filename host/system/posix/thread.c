#include "system/thread.h"

#include <errno.h>
#include <locale.h>
#include <signal.h>
#include <stdlib.h>
#include <time.h>

struct start {
    thread_function *run;
    void *argument;
    locale_t locale;
};

static void start_free(struct start *start)
{
    if (start->locale)
        freelocale(start->locale);
    free(start);
}

static void *enter_thread(void *argument)
{
    struct start *start = argument;
    uselocale(start->locale);
    start->run(start->argument);
    uselocale(LC_GLOBAL_LOCALE);
    start_free(start);
    return NULL;
}

static bool create_thread(struct thread *thread, struct start *start)
{
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0)
        return false;
    pthread_attr_setstacksize(&attributes, THREAD_STACK_BYTES);
    const bool created = pthread_create(&thread->native, &attributes, enter_thread, start) == 0;
    pthread_attr_destroy(&attributes);
    return created;
}

bool system_start_thread(struct thread *thread, thread_function *run, void *argument)
{
    struct start *start = malloc(sizeof *start);
    if (!start)
        return false;
    *start = (struct start){run, argument, newlocale(LC_ALL_MASK, "C", (locale_t)0)};
    const bool started = start->locale ? create_thread(thread, start) : false;
    if (!started)
        start_free(start);
    return started;
}

bool system_start_without_signals(thread_starter *start, struct thread *thread,
                                  thread_function *run, void *argument)
{
    static const int FAULTS[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGTRAP, 0};
    sigset_t blocked, before;
    sigfillset(&blocked);
    for (const int *fault = FAULTS; *fault; fault++)
        sigdelset(&blocked, *fault);
    pthread_sigmask(SIG_SETMASK, &blocked, &before);
    const bool started = start(thread, run, argument);
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return started;
}

void thread_join(struct thread *thread)
{
    pthread_join(thread->native, NULL);
}

void thread_detach(struct thread *thread)
{
    pthread_detach(thread->native);
}

void mutex_lock(struct mutex *mutex)
{
    pthread_mutex_lock(&mutex->native);
}

void mutex_unlock(struct mutex *mutex)
{
    pthread_mutex_unlock(&mutex->native);
}

void mutex_destroy(struct mutex *mutex)
{
    pthread_mutex_destroy(&mutex->native);
}

void condition_wait(struct condition *condition, struct mutex *mutex)
{
    pthread_cond_wait(&condition->native, &mutex->native);
}

bool condition_wait_for(struct condition *condition, struct mutex *mutex, double seconds)
{
    enum { BILLION = 1000000000 };
    struct timespec end;
    clock_gettime(CLOCK_REALTIME, &end);
    const long long nanoseconds = end.tv_nsec + (long long)(seconds * BILLION);
    end.tv_sec += (time_t)(nanoseconds / BILLION);
    end.tv_nsec = (long)(nanoseconds % BILLION);
    return pthread_cond_timedwait(&condition->native, &mutex->native, &end) != ETIMEDOUT;
}

void condition_signal(struct condition *condition)
{
    pthread_cond_signal(&condition->native);
}

void condition_broadcast(struct condition *condition)
{
    pthread_cond_broadcast(&condition->native);
}

void condition_destroy(struct condition *condition)
{
    pthread_cond_destroy(&condition->native);
}

void once_run(struct once *once, void (*function)(void))
{
    pthread_once(&once->native, function);
}
