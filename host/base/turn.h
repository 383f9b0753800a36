/*
 * A turn is a lock that may be held for hours. Unlike with a mutex, the wait for it can be
 * cancelled.
 */
#pragma once

#include "base/caller.h"
#include "system/thread.h"

struct turn {
    struct mutex mutex;
    struct condition ended;
    bool taken;
};
#define TURN_INITIALIZER                                                                           \
    {                                                                                              \
        MUTEX_INITIALIZER, CONDITION_INITIALIZER, false                                            \
    }

/* False if the caller cancelled while another thread had the turn. */
bool turn_take(struct turn *turn, struct error *error);
void turn_end(struct turn *turn);

/* Like condition_wait, but it returns after 50 ms at the latest. */
void wait_briefly(struct condition *condition, struct mutex *mutex);
