/* Counts the samples of a walk, tells the caller (base/caller.h), and notices if it cancels. */
#pragma once

#include <stdbool.h>
#include <stdint.h>

struct progress {
    uint64_t done, total;
    bool quiet;
    bool must_finish; /* set this if the walk is short and will be saved, to ignore a cancel */
    bool cancelled;
};

struct progress progress_start(uint64_t total, bool quiet);
void progress_add(struct progress *progress, uint64_t samples);

/* Tells the caller that the walk is over. Harmless on a progress that is zeroed. */
void progress_end(const struct progress *progress);
