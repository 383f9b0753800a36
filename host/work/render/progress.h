/* Counts the samples of a walk, tells the caller (base/caller.h), and notices if it cancels. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

/* What a walk does when the caller asks it to stop (base/caller.h). */
enum on_stop {
    STOP_NOW_CANCELS,
    STOP_CANCELS,   /* either request does, since there is nothing that could be saved */
    STOP_IS_IGNORED /* since the walk is short, and will be saved */
};

struct progress {
    uint64_t done, total;
    bool quiet;
    enum on_stop on_stop;
    bool cancelled;
};

struct progress progress_start(uint64_t total, bool quiet);
void progress_add(struct progress *progress, uint64_t samples);

/* Tells the caller that the walk is over. Harmless on a progress that is zeroed. */
void progress_end(const struct progress *progress);
