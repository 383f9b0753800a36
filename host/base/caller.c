#include "base/caller.h"

#include <stdlib.h>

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
    thread_function *run;
    void *argument;
    const struct caller *caller;
};

static void *enter_thread(void *argument)
{
    const struct start start = *(struct start *)argument;
    free(argument);
    current = start.caller;
    return start.run(start.argument);
}

bool thread_start(struct thread *thread, thread_function *run, void *argument)
{
    struct start *start = malloc(sizeof *start);
    if (!start)
        return false;
    *start = (struct start){run, argument, current};
    const bool started = system_start_thread(thread, enter_thread, start);
    if (!started)
        free(start);
    return started;
}
