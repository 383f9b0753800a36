/*
 * A guide tells guided sampling where to send its samples. host/guide/ makes it from a pilot run;
 * here it is only data. A .cwh keeps it, so that a render goes on with the guide that it began
 * with.
 */
#pragma once

#include "plan/identity.h"
#include "plan/tables.h"

enum { MOST_GUIDE_BYTES = 1 << 22 };

struct guide {
    /* Plain or focused where a guide would have done harm; then the rest is zero. */
    enum sampler sampler;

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

/* The cell of the grid that a point lies in. */
uint32_t guide_cell(const float scale[2], const float shift[2], const float at[2]);

/* NULL, or why no population can walk the scene. */
const char *guide_obstacle(const struct survey *survey);

/* The tables of a guided population, with all worths 0. The arena must outlive them. */
void guide_build_tables(struct tables *tables, const struct survey *survey,
                        struct lifetime lifetime, struct arena *arena);

/* Puts a guide into those tables. Returns false if it has another size than they need. */
bool guide_load(struct tables *tables, const struct guide *guide);
