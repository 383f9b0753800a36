/*
 * The *reference walker* is the kernels' walker in plain C. It shares their tables and their
 * arithmetic, and so gives their results bit for bit. The kernels are checked against it, and the
 * pilot of guided sampling walks with it.
 *
 * Up to MOST_WALKERS go side by side, with a row for each of their members, so that the compiler
 * can turn the loops over them into vectors.
 */
#pragma once

#include "engine/plan/tables.h"

enum { MOST_WALKERS = 256, BLOCK_WORDS = 4, STEP_DRAWS = FOR_SYMMETRY - FOR_CHOICE + 1 };

/* Points with their tints, and the map that made each. */
struct particles {
    float at[AXES][MOST_WALKERS], tint[MOST_WALKERS];
    uint32_t map[MOST_WALKERS];
};

/* Some of the walkers, by their numbers. */
struct subset {
    const uint32_t *numbers;
    uint32_t count;
};

/* Four random words for each walker of a subset, in the subset's order. */
struct blocks {
    uint32_t word[BLOCK_WORDS][MOST_WALKERS];
};

struct walkers;

/* What a sampler may do in a way of its own. */
struct walker_rules {
    void (*draw)(const struct walkers *walkers, struct subset subset, uint32_t index,
                 uint32_t purpose, struct blocks *blocks);
    uint32_t steps_a_draw; /* that share a block, for the purposes that need one word a step */

    /* Draws each walker's next map by the odds of its state. */
    void (*choose)(struct walkers *walkers, uint32_t *maps);
};

/* Philox for every number, and each map by its own odds. */
extern const struct walker_rules USUAL_RULES;

struct walkers {
    const struct tables *tables;
    const struct walker_rules *rules;
    struct subset all;

    /* What the random numbers depend on. */
    uint32_t id_low[MOST_WALKERS], id_high[MOST_WALKERS], step, gate;

    struct particles particles;
    float memory[MOST_MEMORY][MOST_WALKERS];

    /* The driver's state. */
    uint32_t state[MOST_WALKERS], hold_left[MOST_WALKERS], letter[MOST_WALKERS];
    uint32_t next_end[MOST_WALKERS], joint_choice[MOST_WALKERS];
    struct particles *vertices, *moved_vertices; /* of a graph */

    /* The outcome of the last step. */
    struct particles seen;      /* through the camera */
    uint32_t bad[MOST_WALKERS]; /* 1 if the point was not finite, before or after the camera */

    /* Working space. */
    uint32_t numbers[MOST_WALKERS], drawn_at[STEP_DRAWS];
    struct blocks step_blocks[STEP_DRAWS];
    float inputs[INPUT_COUNT][SINGLE_LANES], *uniforms, *values;
};

/* The tables must outlive the walkers. */
void walkers_open(struct walkers *walkers, const struct tables *tables,
                  const struct walker_rules *rules);
void walkers_close(struct walkers *walkers);

/* Draws the first states and points of so many walkers, whose ids have been set. */
void walkers_start(struct walkers *walkers, uint32_t count, uint32_t gate);

/* Applies a map to each walker. Add 1 to `step` once its points have been dealt with. */
void walkers_move(struct walkers *walkers);

/* Sets `seen`. A walker keeps its own point, but takes over what the camera did to its memory. */
void walkers_look(struct walkers *walkers);

/* Makes each walker a copy of the one that `parents` names. It keeps its id. */
void walkers_inherit(struct walkers *walkers, const uint32_t *parents);

/* This step's word for each walker, for a purpose from FOR_CHOICE to FOR_SYMMETRY. */
const uint32_t *walkers_words(struct walkers *walkers, enum purpose purpose);

static inline const uint32_t *walkers_table(const struct walkers *walkers, uint32_t start)
{
    return walkers->tables->words.items + start;
}

/* A word for each map. */
static inline const uint32_t *walkers_column(const struct walkers *walkers, uint32_t column)
{
    const struct tables *tables = walkers->tables;
    return walkers_table(walkers, tables->setup.columns + column * tables->column_words);
}

/* A point's place in a lens's window, with y counted upwards; and its index in the palette. */
struct place {
    float x, y;
    uint32_t tint;
};

static inline struct place place_through_lens(const struct lens *lens, unsigned axes,
                                              const float at[AXES], float tint)
{
    float place[2];
    for (int r = 0; r < 2; r++) {
        place[r] = lens->row[r][SHIFT];
        for (unsigned axis = 0; axis < AXES; axis++)
            place[r] = axis < axes ? fmaf(lens->row[r][axis], at[axis], place[r]) : place[r];
    }
    const float index = fmaf(lens->keep, tint, lens->add);
    return (struct place){place[0], place[1],
                          index > 0 ? (uint32_t)(int32_t)MIN(index, PALETTE_SIZE - 1) : 0};
}

/* Where a lens puts each of the points that were seen. */
void walkers_places(const struct walkers *walkers, const struct lens *lens, struct place *places);
