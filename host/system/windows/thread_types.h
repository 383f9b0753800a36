/* The types of system/thread.h. Each has the size of Windows' own, whose header stays in here. */
#pragma once

struct thread {
    void *native;
};

struct mutex {
    void *native;
};

struct condition {
    void *native;
};

struct once {
    void *native;
};

/* clang-format off */
#define MUTEX_INITIALIZER {0}
#define CONDITION_INITIALIZER {0}
#define ONCE_INITIALIZER {0}
/* clang-format on */
