/*
 * A guide tells guided sampling where to send its samples. host/engine/samplers/population/ makes
 * it from a pilot run; here it is only data. A .cwh keeps it, so that a render goes on with the
 * guide that it began with.
 */
#pragma once

#include <math.h>

#include "engine/plan/identity.h"
#include "engine/plan/tables.h"
#include "model/expr/single.h"

enum { MOST_GUIDE_BYTES = 1 << 22 };

struct guide {
    /* Plain or focused where a guide would have done harm; then the rest is zero. */
    enum sampler_id sampler;

    /* For a population, as in `struct guiding`. */
    float scale[2], shift[2], unit;

    /* For a population, its worths. For leaves, a code for the weight of each. */
    const uint8_t *bytes;
    size_t byte_count;
};

/* On average over the samples. It bounds how fast sums grow, and so how many samples fit in 2^64.
 */
enum { MOST_MEAN_WEIGHT = 512 };
#define MOST_GUIDED_SAMPLES UINT64_C(30000000000000)

/* The codes rise from a weight of 1 in eight steps an octave, as far as whole numbers allow. */
enum { LAST_WEIGHT_CODE = 160 };
static inline uint32_t guide_leaf_weight(uint8_t code)
{
    return (8U + code % 8) << MIN(code, LAST_WEIGHT_CODE) / 8 >> 3;
}

struct guide guide_copy(const struct guide *guide, struct arena *arena);

/* The bytes that a cell of the grid takes. */
static inline size_t guide_cell_bytes(const struct tables *tables)
{
    return sizeof(uint32_t) * GRID_CELL_WORDS(tables->branch_count);
}

/* Where a branch's chance in a state is, in either table of chances. */
static inline size_t guide_chance_place(const struct tables *tables, size_t branch, size_t state)
{
    return branch * CHANCE_ROW(tables->walked->driver.state_count, tables->state_bits) + state;
}

/* Cells are of one size near the middle, and then twice as wide at each doubling of the distance.
 */
static inline uint32_t guide_place_on_axis(float value, float scale, float shift)
{
    const float along = fmaf(value, scale, shift);
    const uint32_t steps =
        (bits_of_float(1 + fabsf(along)) - bits_of_float(1)) >> (23 - GRID_OCTAVE_BITS);
    const uint32_t out = MIN(steps, GRID_SIDE / 2 - 1);
    return along <= -0x1p-20F ? GRID_SIDE / 2 - 1 - out : GRID_SIDE / 2 + out;
}

/* The cell of the grid that a point lies in. */
static inline uint32_t guide_cell(const float scale[2], const float shift[2], const float at[2])
{
    return guide_place_on_axis(at[1], scale[1], shift[1]) * GRID_SIDE +
           guide_place_on_axis(at[0], scale[0], shift[0]);
}

/* NULL, or why no population can walk the scene. */
const char *guide_obstacle(const struct survey *survey);

/* The tables of a guided population, with all worths 0. The arena must outlive them. */
void guide_build_tables(struct tables *tables, const struct survey *survey,
                        struct lifetime lifetime, struct arena *arena);

/* Puts a guide into those tables. Returns false if it has another size than they need. */
bool guide_load(struct tables *tables, const struct guide *guide);
