/*
 * A turn is a lock that may be held for hours. Unlike with a mutex, the wait for it can be
 * cancelled.
 */
#pragma once

#include "base/caller.h"

struct turn {
    pthread_mutex_t mutex;
    pthread_cond_t ended;
    bool taken;
};
#define TURN_INITIALIZER                                                                           \
    {                                                                                              \
        PTHREAD_MUTEX_INITIALIZER, PTHREAD_COND_INITIALIZER, false                                 \
    }

/* False if the caller cancelled while another thread had the turn. */
bool turn_take(struct turn *turn, struct error *error);
void turn_end(struct turn *turn);

/* Like pthread_cond_wait, but it returns after 50 ms at the latest. */
void wait_briefly(pthread_cond_t *condition, pthread_mutex_t *mutex);
