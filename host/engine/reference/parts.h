/* What the files of the reference walker share. Its users need only walkers.h. */
#pragma once

#include "engine/reference/walkers.h"

/* Scales a random word to a number below `count`. */
static inline uint32_t word_below(uint32_t word, uint32_t count)
{
    return (uint32_t)((uint64_t)word * count >> 32);
}

static inline const struct setup *setup_of(const struct walkers *walkers)
{
    return &walkers->tables->setup;
}

static inline const struct scene *scene_of(const struct walkers *walkers)
{
    return walkers->tables->walked;
}

/* The four words of one walker, as an array. */
#define BLOCK_OF(blocks, k)                                                                        \
    ((const uint32_t[]){(blocks).word[0][k], (blocks).word[1][k], (blocks).word[2][k],             \
                        (blocks).word[3][k]})

/* walkers.c */

/* The words that this step draws for a purpose. */
void draw_blocks(const struct walkers *walkers, struct subset subset, uint32_t purpose,
                 struct blocks *blocks);

/* The starting point of a state that a random word picks. */
const uint32_t *pool_entry(const struct walkers *walkers, uint32_t state, uint32_t word);

/* Puts walker k's point there. If the scene scatters its walkers, the words move it. */
void place_at_entry(const struct walkers *walkers, const uint32_t *entry,
                    const uint32_t scattering[BLOCK_WORDS], struct particles *particles,
                    uint32_t k);

/* moves.c */

/*
 * Runs a program for at most SINGLE_LANES walkers, whose inputs have been set by `load_inputs`.
 * `result_of` then gives each result, in the subset's order.
 */
void load_inputs(struct walkers *walkers, const struct particles *particles, struct subset subset,
                 const uint32_t *members);
void run_program(struct walkers *walkers, const struct program *program, struct subset subset,
                 enum purpose purpose);

static inline const float *result_of(const struct walkers *walkers, const struct program *program,
                                     unsigned result)
{
    return walkers->values + (size_t)program->results[result] * SINGLE_LANES;
}

/* The walkers of a subset from number `first` on, as many as a program runs for at once. */
static inline struct subset lanes_from(struct subset subset, uint32_t first)
{
    return (struct subset){subset.numbers + first, MIN(subset.count - first, SINGLE_LANES)};
}

/*
 * Applies each walker's map, with that member of its family, and then the symmetry. A point that
 * goes bad is replaced by a starting point of the walker's state.
 */
void apply_maps(struct walkers *walkers, const uint32_t *members);

/* drivers.c */

void start_driver(struct walkers *walkers, const struct blocks *start,
                  const struct blocks *scattering);
void choose_by_odds(struct walkers *walkers, uint32_t *maps);
