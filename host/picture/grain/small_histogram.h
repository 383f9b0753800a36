/* A histogram that is held whole in memory. Empty when zeroed. */
#pragma once

#include "picture/histogram/strip.h"

struct small_histogram {
    uint32_t width, height; /* in cells */
    unsigned channels;
    uint64_t *sums; /* by rows */
};

struct small_histogram small_histogram_make(uint32_t width, uint32_t height, unsigned channels);
void small_histogram_free(struct small_histogram *small_histogram);

/* Adds a tile, which may be NULL, at that place among its tiles; or subtracts it. */
void small_histogram_add_tile(struct small_histogram *small_histogram, uint32_t column,
                              uint32_t row, const uint64_t *tile, bool subtracts);

/* The caller frees the results of these. */
struct small_histogram small_histogram_copy(const struct small_histogram *small_histogram);
struct small_histogram small_histogram_difference(const struct small_histogram *whole,
                                                  const struct small_histogram *part);
struct small_histogram small_histogram_halved(
    const struct small_histogram *small_histogram); /* with cells twice as wide */
struct strip small_histogram_strip(const struct small_histogram *small_histogram, uint32_t index);
