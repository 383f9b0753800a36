/* The types of system/thread.h. */
#pragma once

#include <pthread.h>

struct thread {
    pthread_t native;
};

struct mutex {
    pthread_mutex_t native;
};

struct condition {
    pthread_cond_t native;
};

struct once {
    pthread_once_t native;
};

/* clang-format off */
#define MUTEX_INITIALIZER {PTHREAD_MUTEX_INITIALIZER}
#define CONDITION_INITIALIZER {PTHREAD_COND_INITIALIZER}
#define ONCE_INITIALIZER {PTHREAD_ONCE_INIT}
/* clang-format on */
