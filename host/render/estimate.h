/* What a render will take, as a dry run finds it. */
#pragma once

#include "render/targets.h"
#include "render/team.h"

struct estimate {
    uint64_t memory;     /* the process's peak */
    uint64_t file_bytes; /* of the pictures and arrays, before compression */
    double seconds;
};

/* Walks thin slices of a render's first band, which has been begun, for about half a second. */
bool estimate_rate(struct team *team, const struct plan *plan, struct shard shard, struct band band,
                   double *samples_per_second, struct error *error);

uint64_t estimate_file_bytes(const struct targets *targets, const struct look *look);

/* Of reading back, developing and writing a picture in which so many tiles can be hit. */
double estimate_writing_seconds(const struct look *look, size_t tiles);
