#include "work/render/progress.h"

#include "base/caller.h"
#include "base/memory.h"

static void tell_caller(const struct progress *progress, uint64_t done, uint64_t total)
{
    const struct caller *caller = caller_get();
    if (caller && progress->total && (!progress->quiet || caller->always_wants_progress))
        caller->progress(caller->context, done, total);
}

struct progress progress_start(uint64_t total, bool quiet)
{
    const struct progress progress = {.total = total, .quiet = quiet};
    tell_caller(&progress, 0, total);
    return progress;
}

void progress_add(struct progress *progress, uint64_t samples)
{
    progress->done = MIN(progress->done + samples, progress->total);
    progress->cancelled = progress->on_stop == STOP_CANCELS
                              ? caller_wants_stop()
                              : progress->on_stop == STOP_NOW_CANCELS && caller_cancels();
    if (samples)
        tell_caller(progress, progress->done, progress->total);
}

void progress_end(const struct progress *progress)
{
    tell_caller(progress, 0, 0);
}
