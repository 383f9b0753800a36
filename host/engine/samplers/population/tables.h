/* The tables of a guided population: its branches, their chances, and the grid of worths. */
#pragma once

#include "engine/plan/plan.h"

/* The bytes that a cell of the grid takes. */
static inline size_t guide_cell_bytes(const struct tables *tables)
{
    return sizeof(uint32_t) * GRID_CELL_WORDS(tables->branch_count);
}

static inline size_t guide_worth_bytes(const struct tables *tables)
{
    return (size_t)GRID_SIDE * GRID_SIDE * guide_cell_bytes(tables);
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
static inline uint32_t guide_cell(const float scale[2], const float shift[2], float x, float y)
{
    return guide_place_on_axis(y, scale[1], shift[1]) * GRID_SIDE +
           guide_place_on_axis(x, scale[0], shift[0]);
}

/* NULL, or why no population can walk the scene. */
const char *guide_obstacle(const struct survey *survey);

enum edition {
    EDITION_FIRST, /* release 1.1: more strata, and the same weight for all of a graph's vertices */
    EDITION_FIRST_MENDED, /* those strata, with vertices that keep the weight */
    EDITION_PRESENT
};

/* The tables of a guided population, with all worths 0. The arena must outlive them. */
void guide_build_tables(struct tables *tables, const struct survey *survey,
                        struct lifetime lifetime, enum edition edition, struct arena *arena);

/* What a walker's weight is multiplied by in a hit of that map, shown or hidden. */
double guide_factor(const struct tables *tables, size_t map);

/* Puts a guide, which has at least guide_worth_bytes, into those tables. */
void guide_load(struct tables *tables, const struct guide *guide);
