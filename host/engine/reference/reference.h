/*
 * A plan's work, done by the reference walker. It shares the kernels' tables and arithmetic, and
 * nothing of how they walk or splat.
 */
#pragma once

#include "engine/plan/work.h"
#include "engine/reference/walkers.h"

/* Where the samples of a packet go. */
struct sample_sink {
    /*
     * Called at each step, with what each walker's `seen` point adds to a count. That is 0 if the
     * point is no sample, or is bad or hidden. It must tally the hits.
     */
    void (*take)(struct sample_sink *sink, const struct packet *packet,
                 const struct walkers *walkers, const uint32_t *weights);
    uint64_t tallies[TALLIES];
};

/* Walks a packet of independent walkers, as all samplers but a population have. */
void reference_walk_crews(const struct plan *plan, const struct packet *packet,
                          struct sample_sink *sink);

/* Walks all of the work, by the rule of its plan's sampler. */
void reference_walk_into(struct work *work, struct sample_sink *sink);

/*
 * A histogram's checksum adds up each sum times a weight of its own, modulo 2^64. So the checksums
 * of its tiles add up to it. A tile that is NULL is empty.
 */
uint64_t checksum_of_tile(const uint64_t *tile, uint32_t column, uint32_t strip, unsigned channels);

/* Walks all of the work. Returns the checksum of its histogram, and adds to the tallies. */
uint64_t reference_walk(struct work *work, uint64_t tallies[TALLIES]);

/* Gives x and y of at most `count` points, as a leaf with this gate sees them. Returns how many. */
size_t reference_points(const struct plan *plan, uint32_t gate, double *const xy[2], size_t count);
