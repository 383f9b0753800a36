/*
 * A band of the histogram on a device, as kernels/histogram.cl lays it out: sums of 32 bits in one
 * or more buffers, and the carries that make them sums of 64 bits.
 */
#pragma once

#include "engine/kernel/design.h"
#include "engine/kernel/kernel_data.h"
#include "engine/opencl/buffer.h"

/* A carry that has been fetched: an amount to be added to a sum when that is read back. */
struct owed {
    uint64_t place; /* cell * channels + channel */
    uint64_t amount;
};

struct sums {
    const struct device *device;
    unsigned channels, part_count;
    uint32_t part_bits; /* a part has 2^part_bits cells */
    struct buffer parts[MOST_PARTS], carries;
    size_t most_carries;
    bool are_zero; /* whether the parts are untouched since they were allocated */

    LIST(struct owed) owed;
    size_t owed_in_order; /* the first so many are sorted, and have no place twice */
};

/* Sets the layout for a new plan. Buffers from the last one are kept. */
void sums_adopt(struct sums *sums, const struct device *device, const struct kernel_data *data,
                const struct kernel_design *design);

/* Frees the band, unless it is small enough to be worth keeping for the next plan. */
void sums_trim(struct sums *sums);

/* No kernel may be running. */
void sums_release_band(struct sums *sums);
void sums_free(struct sums *sums);

uint64_t sums_most_tiles(const struct sums *sums);

/* Allocates a band of so many tiles. */
bool sums_reserve(struct sums *sums, size_t tiles, struct error *error);
bool sums_clear(struct sums *sums, size_t tiles, struct error *error);

/* Sets every sum of a band to the same number. */
bool sums_fill(struct sums *sums, size_t tiles, uint32_t sum, struct error *error);

/* Brings so many carries from the device to the host. No kernel may be running. */
bool sums_fetch_carries(struct sums *sums, size_t count, struct error *error);

/*
 * Reads back `count` tiles, from number `first`, with their carries. Tile k is added to
 * `*tiles[k]`, which is allocated if it is NULL and the tile has a hit. The hits are added to
 * `hits`.
 */
bool sums_read(struct sums *sums, size_t first, size_t count, uint64_t **const *tiles,
               uint64_t *hits, struct error *error);
