/*
 * What the kernels are tested against: a plan's work, walked one walker at a time by the twin of
 * engine/reference/walker.h, with no regard for speed. It shares the kernels' tables and
 * arithmetic, and nothing of how they walk or splat. It makes a checksum of the histogram in place
 * of the histogram.
 */
#pragma once

#include "engine/plan/work.h"
#include "engine/reference/walker.h"

/*
 * A histogram's checksum adds up each sum times a weight of its own, modulo 2^64. So the checksums
 * of its tiles add up to it. A tile that is NULL is empty.
 */
uint64_t checksum_of_tile(const uint64_t *tile, uint32_t column, uint32_t strip, unsigned channels);

/* Gives at most `count` finite points, as a leaf with this gate sees them. Returns how many. */
size_t reference_points(const struct plan *plan, uint32_t gate, struct twin_particle *points,
                        size_t count);

/* Walks all of the work. Returns the checksum of its histogram, and adds to the tallies. */
uint64_t reference_walk(struct work *work, uint64_t tallies[TALLIES]);
