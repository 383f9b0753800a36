/*
 * Signals are blocked in all threads, and one thread waits for them. A handler would not work,
 * because OpenCL compilers install handlers of their own.
 */
#include "system/signals.h"

#include <pthread.h>
#include <signal.h>
#include <unistd.h>

/* What users, terminals and schedulers send to end a process. */
static const int ENDINGS[] = {SIGINT,  SIGTERM, SIGUSR1, SIGUSR2, SIGHUP,
                              SIGQUIT, SIGALRM, SIGXCPU, 0};

/* Written only before the watching thread starts. */
static struct signal_handlers program;
static sigset_t watched, ignored;

static void mask(int how, int number)
{
    sigset_t set;
    sigemptyset(&set);
    sigaddset(&set, number);
    pthread_sigmask(how, &set, NULL);
}

static bool is_polite(int number)
{
    return number == SIGINT || number == SIGTERM || number == SIGUSR1;
}

/* Cleans up, and dies of the signal itself, so that the parent sees which one it was. */
static void end_by(int number)
{
    program.clean_up();
    signal(number, SIG_DFL);
    mask(SIG_UNBLOCK, number);
    raise(number);
    _exit(128 + number); /* a container's first process is immune to its own signals */
}

static void *watch(void *unused)
{
    for (;;) {
        int number = 0;
        if (sigwait(&watched, &number) != 0 || (is_polite(number) && program.will_stop()))
            continue;
        if (!sigismember(&ignored, number))
            end_by(number);
    }
    return unused;
}

void system_watch_signals(struct signal_handlers handlers)
{
    pthread_t watcher;
    sigset_t before;
    program = handlers;
    sigemptyset(&watched);
    sigemptyset(&ignored);
    for (const int *ending = ENDINGS; *ending; ending++) {
        struct sigaction action;
        sigaddset(&watched, *ending);
        /* A signal that was ignored at the start, as SIGHUP is under nohup, stays ignored. */
        if (sigaction(*ending, NULL, &action) == 0 && action.sa_handler == SIG_IGN)
            sigaddset(&ignored, *ending);
    }
    mask(SIG_BLOCK, SIGXFSZ);
    pthread_sigmask(SIG_BLOCK, &watched, &before);
    if (pthread_create(&watcher, NULL, watch, NULL) == 0)
        pthread_detach(watcher);
    else
        pthread_sigmask(SIG_SETMASK, &before, NULL);
}
