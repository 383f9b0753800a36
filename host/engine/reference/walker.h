/*
 * The *twin* is the kernels' walker written again in plain C. It shares their tables and their
 * arithmetic, and so gives their results bit for bit. The kernels are tested against it
 * (engine/reference/reference.h), and the pilot of guided sampling walks with it.
 */
#pragma once

#include "engine/plan/tables.h"

/* A point and its tint. The rest of the kernels' particle is in `struct twin_walker`. */
struct twin_particle {
    float at[AXES], tint;
};

/* What a walker carries from one step to the next. */
struct twin_walker {
    struct twin_particle particle;
    uint32_t state, hold_left, map, letter;
    float memory[MOST_MEMORY];
};

/* Which walker is at which step. That is all that its random numbers depend on. */
struct twin {
    const struct tables *tables;
    uint32_t id_low, id_high, step;
    uint32_t keys[2], branch; /* of this step, in a guided population; `id_low` is then a slot */
};

static inline const uint32_t *twin_table(const struct twin *twin, uint32_t start)
{
    return twin->tables->words.items + start;
}

/* As in kernels/scramble.cl. */
static inline uint32_t twin_scramble(uint32_t counter, uint32_t first_key, uint32_t second_key)
{
    uint32_t word = counter * 0x9E3779B9U + first_key;
    word = (word ^ word >> 16) * 0x21F0AAADU;
    word = ((word ^ word >> 15) + second_key) * 0x735A2D97U;
    return word ^ word >> 15;
}

/* Word `which` of the four that this step draws for a purpose. */
uint32_t twin_word(const struct twin *twin, uint32_t purpose, unsigned which);

/* This step's word, for a purpose that shares one draw among four steps. */
uint32_t twin_word_of_step(const struct twin *twin, enum purpose purpose);

/* True with the chance `chance` / 2^31, as `passes` in kernels/walker.cl decides it. */
bool twin_passes(const struct twin *twin, uint32_t chance);

uint32_t twin_column(const struct twin *twin, uint32_t column, uint32_t map);

/* Draws the first state and point of a walker. `twin->step` must be 0. */
void twin_start(const struct twin *twin, uint32_t gate, struct twin_walker *walker);
struct twin_walker twin_start_in_state(const struct twin *twin, uint32_t state);

/* Sets the walker's next map and its state, and returns the member of the map's family. */
uint32_t twin_choose(const struct twin *twin, struct twin_walker *walker);
uint32_t twin_choose_member(const struct twin *twin, uint32_t map);

/*
 * A move is twin_run_affine or twin_run_program, and then twin_finish_move. That applies the
 * symmetry; if the point has gone bad, it draws a new one and returns false.
 */
void twin_run_affine(const struct twin *twin, struct twin_walker *walker);
void twin_run_program(const struct twin *twin, const struct program *program, uint32_t member,
                      enum purpose purpose, struct twin_walker *walker);
bool twin_finish_move(const struct twin *twin, struct twin_walker *walker);

/* What a program does to a walker's point and colour. */
void twin_take_results(const float results[RESULT_ADD + 1], struct twin_particle *particle);

/* A point's place in a lens's window, with y counted upwards; and its index in the palette. */
struct twin_view {
    float x, y;
    uint32_t tint;
};
struct twin_view twin_look(const struct scene *scene, const struct lens *lens,
                           struct twin_particle particle);
