/*
 * The plain twin of the kernels: one walker at a time, in C, with no regard for speed. It shares
 * their tables and their arithmetic, and nothing of how they walk or splat.
 */
#pragma once

#include "plan/work.h"

/* It knows the drivers that choose by chance, apart from a graph's `joint` and `update: one`. */
bool reference_knows(const struct plan *plan);

/* What one sum of a cell weighs in a histogram's checksum. Checksums of parts add up. */
uint64_t checksum_weight(uint32_t x, uint32_t y, unsigned channel);

/* Walks all of the work. Returns the checksum of its histogram, and adds to the tallies. */
uint64_t reference_walk(struct work *work, uint64_t tallies[TALLIES]);
