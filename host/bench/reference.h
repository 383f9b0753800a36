/*
 * What the kernels are tested against: a plan's work, walked one walker at a time by the twin of
 * plan/twin.h, with no regard for speed. It shares the kernels' tables and arithmetic, and nothing
 * of how they walk or splat. It makes a checksum of the histogram in place of the histogram.
 */
#pragma once

#include "plan/work.h"

/* It knows the drivers that choose by chance, apart from a graph's `joint` and `update: one`. */
bool reference_knows(const struct plan *plan);

/* A histogram's checksum adds up each sum times this, modulo 2^64. So checksums of parts add up. */
uint64_t checksum_weight(uint32_t x, uint32_t y, unsigned channel);

/* Walks all of the work. Returns the checksum of its histogram, and adds to the tallies. */
uint64_t reference_walk(struct work *work, uint64_t tallies[TALLIES]);
