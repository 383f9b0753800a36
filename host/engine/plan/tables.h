/*
 * A system as the kernels take it. Its structure becomes source text, and all of its numbers
 * become one table of words, so that a new number needs no new kernel.
 */
#pragma once

#include <math.h>

#include "engine/plan/survey.h"

struct lifetime {
    uint32_t burn_in, length; /* of a walker */
};

struct tables {
    const struct scene *walked; /* the scene, or under focused sampling the system of its moves */
    bool focused;
    struct setup setup;
    LIST(uint32_t) words; /* they begin with the setup, up to its `guiding` */
    unsigned map_bits, state_bits;
    unsigned leg_bits; /* 0 unless the walkers go by legs */
    uint32_t column_words, symmetry_slots;
    const unsigned *shapes; /* of each map: the first map with a formula of that shape */
    size_t shape_count;
    bool has_families, has_opacity;

    /* Of a guided population; otherwise 0. A branch has so many maps, apart from the last. */
    unsigned branch_count, maps_a_branch;
    bool has_strata;
};

void tables_build(struct tables *tables, const struct survey *survey, bool focused,
                  struct lifetime lifetime);
void tables_free(struct tables *tables);

/* Adds a zeroed table, and returns where it begins. Earlier pointers into the words go stale. */
uint32_t tables_add(struct tables *tables, size_t count);

/* Whether any later map has the shape of map `first`. */
bool tables_shape_is_shared(const struct tables *tables, size_t first);

/* Rounds a number for the kernels, which may take what is tiny for zero. */
static inline float to_float(double value)
{
    return fabs(value) < 0x1p-126         ? 0
           : fabs(value) > 0x1.fffffep127 ? (value < 0 ? -INFINITY : INFINITY)
                                          : (float)value;
}
