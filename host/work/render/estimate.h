/* What a render will take, as a dry run finds it. */
#pragma once

#include "work/render/targets.h"
#include "work/render/team.h"

struct estimate {
    uint64_t memory;     /* the process's peak */
    uint64_t file_bytes; /* of the pictures and arrays, before compression */
    double seconds;
};

/*
 * Measures the rate of walking, in about half a second, on a small share of a band's samples. The
 * team must have begun that band.
 */
bool estimate_rate(struct team *team, const struct plan *plan, struct shard shard, struct band band,
                   double *samples_per_second, struct error *error);

uint64_t estimate_file_bytes(const struct targets *targets, const struct scene *scene);

/* The time to read back, develop and write a picture in which so many tiles can be hit. */
double estimate_writing_seconds(const struct look *look, size_t tiles);
