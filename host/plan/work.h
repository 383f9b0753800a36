/* The samples of a plan, cut into parts that can be walked in any order and on any device. */
#pragma once

#include "plan/plan.h"

struct shard {
    uint32_t index, count;
};

/* Some strips of the canvas. */
struct band {
    uint32_t first, end;
};

/* Of the samples `first` to `end` of a leaf, those whose crews are `phase` modulo `stride`. */
struct sample_range {
    uint32_t leaf, stride, phase;
    uint64_t first, end;
};

struct work {
    const struct plan *plan;
    struct band band;
    LIST(struct sample_range) ranges;
    size_t next;      /* the range that jobs are being cut from */
    uint64_t samples; /* in all */
    uint64_t walkers;
};

struct band band_of_all(const struct canvas *canvas);

/*
 * What a shard must add to a band to turn a render of `from` samples into one of `to`. A leaf's
 * share never falls as the total grows, so the two are each what they would be if made alone.
 */
struct work work_between(const struct plan *plan, struct shard shard, struct band band,
                         uint64_t from, uint64_t to);
void work_free(struct work *work);

/*
 * For timing: keeps about one part in `parts` of work that begins at 0, from all over the picture.
 * Light leaves are kept whole or not at all, so that a patch gets as many samples as it would have.
 */
void work_thin_out(struct work *work, uint64_t part, uint64_t parts);

/* Cuts off a job of at most so many crews. Returns its samples, or 0 when there are none left. */
uint64_t work_take(struct work *work, uint32_t most_crews, struct job *job);

/* Sets a flag for each tile of the canvas that the shard's samples can reach. */
void work_flag_tiles(const struct plan *plan, struct shard shard, bool *reached);

/* The most crews that any job of the plan may have. */
uint32_t work_most_crews(const struct plan *plan);
