#include "base/signals.h"

#include <pthread.h>
#include <signal.h>

#include "base/memory.h"

static const int STOPS[] = {SIGINT, SIGTERM, SIGUSR1};

static void block(int number)
{
    sigset_t set;
    sigemptyset(&set);
    sigaddset(&set, number);
    pthread_sigmask(SIG_BLOCK, &set, NULL);
}

void signals_survive_large_files(void)
{
    block(SIGXFSZ);
}

void signals_hold_stops(void)
{
    for (size_t i = 0; i < COUNT_OF(STOPS); i++)
        block(STOPS[i]);
}

bool signals_ask_to_stop(void)
{
    sigset_t pending;
    sigpending(&pending);
    for (size_t i = 0; i < COUNT_OF(STOPS); i++)
        if (sigismember(&pending, STOPS[i]))
            return true;
    return false;
}
