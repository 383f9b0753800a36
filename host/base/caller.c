#include "base/caller.h"

#include <locale.h>
#include <stdlib.h>

/* As much as a main thread usually has. Readers of nested text recurse, and macOS gives 512 KiB. */
enum { STACK_BYTES = 8 << 20 };

static _Thread_local const struct caller *current;

void caller_set(const struct caller *caller)
{
    current = caller;
}

const struct caller *caller_get(void)
{
    return current;
}

static enum stop_request stop_request(void)
{
    return current ? current->stop_request(current->context) : STOP_NEVER;
}

bool caller_wants_stop(void)
{
    return stop_request() != STOP_NEVER;
}

bool caller_cancels(void)
{
    return stop_request() == STOP_NOW;
}

struct start {
    void *(*run)(void *);
    void *argument;
    const struct caller *caller;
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
    current = start->caller;
    uselocale(start->locale);
    void *result = start->run(start->argument);
    uselocale(LC_GLOBAL_LOCALE);
    start_free(start);
    return result;
}

static bool create_thread(pthread_t *thread, struct start *start)
{
    pthread_attr_t attributes;
    if (pthread_attr_init(&attributes) != 0)
        return false;
    pthread_attr_setstacksize(&attributes, STACK_BYTES);
    const bool created = pthread_create(thread, &attributes, enter_thread, start) == 0;
    pthread_attr_destroy(&attributes);
    return created;
}

bool thread_start(pthread_t *thread, void *(*run)(void *), void *argument)
{
    struct start *start = malloc(sizeof *start);
    if (!start)
        return false;
    *start = (struct start){run, argument, current, newlocale(LC_ALL_MASK, "C", (locale_t)0)};
    const bool started = start->locale ? create_thread(thread, start) : false;
    if (!started)
        start_free(start);
    return started;
}
