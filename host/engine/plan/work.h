/*
 * The *work* of a render: some of a plan's samples, to be cut into packets that can be walked in
 * any order and on any device.
 */
#pragma once

#include "engine/plan/plan.h"

/* One of `count` parts of a render, which separate processes make and `merge` adds up. */
struct shard {
    uint32_t index, count;
};

/* The strips of the canvas from `first` to `end` - 1. */
struct band {
    uint32_t first, end;
};

/*
 * Samples `first` to `end` - 1 of a leaf. If several shards share the leaf, only those count whose
 * crews have numbers equal to `phase` modulo `stride`.
 */
struct sample_range {
    uint32_t leaf, stride, phase;
    uint64_t first, end;
};

struct work {
    const struct plan *plan;
    struct band band;
    LIST(struct sample_range) ranges;
    size_t next;      /* the range that packets are being cut from */
    uint64_t samples; /* in all */
    uint64_t walkers;
};

struct band band_of_all(const struct canvas *canvas);

/*
 * What a shard must add to a band to turn a render of `from` samples into one of `to`. A leaf's
 * share never falls as the total grows, so the result is exactly that of rendering `to` at once.
 */
struct work work_between(const struct plan *plan, struct shard shard, struct band band,
                         uint64_t from, uint64_t to);
void work_free(struct work *work);

/*
 * For timing: keeps about 1 / `parts` of work that begins at sample 0, from all over the picture.
 * `part` says which. A leaf with few samples is kept whole or not at all, so that each patch still
 * gets as many samples as in the real render.
 */
void work_thin_out(struct work *work, uint64_t part, uint64_t parts);

/* Cuts off a packet of at most so many crews. Returns its samples, or 0 when there are none left.
 */
uint64_t work_take(struct work *work, uint32_t most_crews, struct packet *packet);

/* Sets a flag for each tile of the canvas that the shard's samples can reach. */
void work_flag_tiles(const struct plan *plan, struct shard shard, bool *reached);

/* The number, within its leaf, of the packet's crew k. */
static inline uint64_t packet_crew(const struct packet *packet, uint32_t k)
{
    return ((uint64_t)packet->crew_high << 32 | packet->crew_low) + (uint64_t)k * packet->stride;
}

/* The most crews that any packet of the plan may have. */
uint32_t work_most_crews(const struct plan *plan);
