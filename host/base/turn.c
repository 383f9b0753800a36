#include "base/turn.h"

void wait_briefly(struct condition *condition, struct mutex *mutex)
{
    condition_wait_for(condition, mutex, 0.05);
}

bool turn_take(struct turn *turn, struct error *error)
{
    mutex_lock(&turn->mutex);
    while (turn->taken && !caller_cancels())
        wait_briefly(&turn->ended, &turn->mutex);
    const bool is_ours = !turn->taken;
    turn->taken = true;
    mutex_unlock(&turn->mutex);
    return is_ours ? true : fail_cancelled(error);
}

void turn_end(struct turn *turn)
{
    mutex_lock(&turn->mutex);
    turn->taken = false;
    condition_signal(&turn->ended);
    mutex_unlock(&turn->mutex);
}
