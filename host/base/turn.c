#include "base/turn.h"

#include <time.h>

enum { BRIEF_NANOSECONDS = 50000000, NANOSECONDS_A_SECOND = 1000000000 };

void wait_briefly(pthread_cond_t *condition, pthread_mutex_t *mutex)
{
    struct timespec end;
    clock_gettime(CLOCK_REALTIME, &end);
    end.tv_nsec += BRIEF_NANOSECONDS;
    end.tv_sec += end.tv_nsec / NANOSECONDS_A_SECOND;
    end.tv_nsec %= NANOSECONDS_A_SECOND;
    pthread_cond_timedwait(condition, mutex, &end);
}

bool turn_take(struct turn *turn, struct error *error)
{
    pthread_mutex_lock(&turn->mutex);
    while (turn->taken && !caller_cancels())
        wait_briefly(&turn->ended, &turn->mutex);
    const bool is_ours = !turn->taken;
    turn->taken = true;
    pthread_mutex_unlock(&turn->mutex);
    return is_ours ? true : fail_cancelled(error);
}

void turn_end(struct turn *turn)
{
    pthread_mutex_lock(&turn->mutex);
    turn->taken = false;
    pthread_cond_signal(&turn->ended);
    pthread_mutex_unlock(&turn->mutex);
}
