/*
 * A system as the kernels take it. Its structure becomes source text, and all of its numbers
 * become one table of words, so that a new number needs no new kernel.
 */
#pragma once

#include "engine/plan/survey.h"
#include "model/expr/single.h"

/* The points that a walker discards, and those that it then makes. */
struct lifetime {
    uint32_t burn_in, length;
};
enum { LONGEST_WALK = 16384 };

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

    /* Of a guided population; otherwise 0. The last branch may have fewer maps than the others. */
    unsigned branch_count, maps_a_branch;
    bool has_strata;
};

/*
 * Tables are made by these three calls, in this order. A sampler may put choices of its own in
 * place of the second, and add more tables after the third.
 */
void tables_begin(struct tables *tables, const struct scene *walked, bool focused,
                  struct lifetime lifetime);
void tables_add_choices(struct tables *tables);
void tables_finish(struct tables *tables, const struct survey *survey);
void tables_free(struct tables *tables);

/* Adds a zeroed table, and returns where it begins. Earlier pointers into the words go stale. */
uint32_t tables_add(struct tables *tables, size_t count);

static inline void put_float(uint32_t *word, double value)
{
    *word = bits_of_float(to_float(value));
}

/* The same map, for points that are measured from `origin`. */
static inline struct affine in_frame(struct affine map, struct point origin)
{
    const struct point image = affine_apply(&map, origin);
    for (int axis = 0; axis < AXES; axis++)
        map.m[axis][SHIFT] = image.at[axis] - origin.at[axis];
    return map;
}

/* Whether any later map has the shape of map `first`. */
bool tables_shape_is_shared(const struct tables *tables, size_t first);
