/* A *sheet* is a small histogram that is held whole in memory. Empty when zeroed. */
#pragma once

#include "histogram/strip.h"

struct sheet {
    uint32_t width, height; /* in cells */
    unsigned channels;
    uint64_t *sums; /* by rows */
};

struct sheet sheet_make(uint32_t width, uint32_t height, unsigned channels);
void sheet_free(struct sheet *sheet);

/* Copies a tile, which may be NULL, to that place among the sheet's tiles. */
void sheet_put_tile(struct sheet *sheet, uint32_t column, uint32_t row, const uint64_t *tile);

/* The caller frees the results of these. */
struct sheet sheet_difference(const struct sheet *whole, const struct sheet *part);
struct sheet sheet_halved(const struct sheet *sheet); /* with cells twice as wide */
struct strip sheet_strip(const struct sheet *sheet, uint32_t index);
