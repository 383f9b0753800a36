/*
 * Guided sampling of any system that chooses by chance: a population of weighted walkers that go
 * in lockstep. This is its definition in plain C; kernels/samplers/population/ give the same bits.
 *
 * The maps are dealt into *branches*, usually one each. The guide says what a step by each branch
 * is *worth* from each cell of a grid: how much grain it takes out of the picture, now and over the
 * next steps. At each step the next walkers are drawn from all pairs of a walker and a branch: many
 * light ones where the worth is high, and few heavy ones where it is low. resampling.h says how.
 */
#pragma once

#include "engine/reference/reference.h"

/*
 * The second has the tables and the guides that release 1.1 stored, so that its files open and its
 * renders can be finished. It resamples as the first does, since its own rule was biased.
 */
extern const struct sampler POPULATION_SAMPLER, FIRST_POPULATION_SAMPLER;

struct population {
    struct walkers walkers;   /* it comes first, so that their rules can find the population */
    struct philox_block keys; /* from which each step's are made */
    uint32_t step_keys[2];
    float claim_scale;  /* keeps the claims at about one child for each slot */
    bool walks_plainly; /* as a pilot does before there is a guide; no kernel does */
    float weights[POPULATION];

    /* Of each walker's last step. */
    uint32_t parents[POPULATION], branches[POPULATION];
};

/* The tables must outlive it. */
struct population *population_make(const struct tables *tables);
void population_free(struct population *population);

void population_start(struct population *population, uint32_t leaf, uint64_t id);
void population_step(struct population *population);

/* Each walker's cell in a grid of that scale and shift. */
void population_find_cells(const struct population *population, const float scale[2],
                           const float shift[2], uint16_t *cells);

/* A walker's weight times its last map's entry in one of the guide's tables of factors. */
float population_weight_times(const struct population *population, uint32_t slot, uint32_t factors);

void population_walk_packet(const struct plan *plan, const struct packet *packet,
                            struct sample_sink *sink);
struct guide_outlook population_make_guide(struct plan *plan);
