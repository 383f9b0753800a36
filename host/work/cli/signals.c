#include "work/cli/signals.h"

#include <pthread.h>
#include <signal.h>
#include <stdatomic.h>
#include <unistd.h>

#include "base/file.h"
#include "base/memory.h"

/* What users, terminals and schedulers send to end a process. */
static const int ENDINGS[] = {SIGINT, SIGTERM, SIGUSR1, SIGUSR2, SIGHUP, SIGQUIT, SIGALRM, SIGXCPU};

static sigset_t watched, ignored; /* written only before the watching thread starts */
static atomic_bool holding_stops, asked_to_stop;

static void mask(int how, int number)
{
    sigset_t set;
    sigemptyset(&set);
    sigaddset(&set, number);
    pthread_sigmask(how, &set, NULL);
}

static bool is_stop(int number)
{
    return number == SIGINT || number == SIGTERM || number == SIGUSR1;
}

/* Cleans up, and dies of the signal itself, so that the parent sees which one it was. */
static void end_by(int number)
{
    drafts_abandon();
    signal(number, SIG_DFL);
    mask(SIG_UNBLOCK, number);
    raise(number);
    _exit(128 + number); /* a container's first process is immune to its own signals */
}

static void *watch(void *unused)
{
    for (;;) {
        int number = 0;
        if (sigwait(&watched, &number) != 0)
            continue;
        if (holding_stops && is_stop(number))
            asked_to_stop = true;
        else if (!sigismember(&ignored, number))
            end_by(number);
    }
    return unused;
}

void signals_watch(void)
{
    pthread_t watcher;
    sigset_t before;
    sigemptyset(&watched);
    sigemptyset(&ignored);
    for (size_t k = 0; k < COUNT_OF(ENDINGS); k++) {
        struct sigaction action;
        sigaddset(&watched, ENDINGS[k]);
        /* A signal that was ignored at the start, as SIGHUP is under nohup, stays ignored. */
        if (sigaction(ENDINGS[k], NULL, &action) == 0 && action.sa_handler == SIG_IGN)
            sigaddset(&ignored, ENDINGS[k]);
    }
    mask(SIG_BLOCK, SIGXFSZ);
    pthread_sigmask(SIG_BLOCK, &watched, &before);
    if (pthread_create(&watcher, NULL, watch, NULL) == 0)
        pthread_detach(watcher);
    else
        pthread_sigmask(SIG_SETMASK, &before, NULL);
}

void signals_hold_stops(void)
{
    holding_stops = true;
}

bool signals_ask_to_stop(void)
{
    return asked_to_stop;
}
