/*
 * Guided sampling of any system that chooses by chance: a population of weighted walkers that go
 * in lockstep. This is its definition in plain C; kernels/samplers/population/ give the same bits.
 *
 * The maps are dealt into *branches*, usually one each. The guide says what a step by each branch
 * is *worth* from each cell of a grid: how much grain it takes out of the picture, now and over the
 * next steps. At each step, every pair of a walker and a branch makes a *claim*:
 *
 *     the walker's weight x the chance of the branch x its worth.
 *
 * The next walkers are drawn from the pairs in proportion to their claims, by systematic
 * resampling. Each has the weight that keeps the pair's expected weight, so the measure is kept.
 * Children of a branch that draws nothing at random would all be the same point, so a claim is
 * capped at about one child for each outcome that the branch has. No claim is less than a 4096th of
 * a child, so a pair with no chance has a rare child with no weight, which soon dies out.
 *
 * The total weight would drift without bound, and is pulled back a little at each step.
 */
#pragma once

#include "engine/reference/reference.h"

extern const struct sampler POPULATION_SAMPLER;

struct population {
    struct walkers walkers;   /* it comes first, so that their rules can find the population */
    struct philox_block keys; /* from which each step's are made */
    uint32_t step_keys[2];
    float claim_scale;  /* keeps the claims at about CLAIM_UNIT a child */
    bool walks_plainly; /* as a pilot does before there is a guide; no kernel does */
    float weights[POPULATION];

    /* Of each walker's last step. */
    uint32_t parents[POPULATION], branches[POPULATION];
};

/* The tables must outlive it. */
struct population *population_make(const struct tables *tables);
void population_free(struct population *population);

void population_start(struct population *population, uint64_t id);
void population_step(struct population *population);

/* A walker's weight times its last map's entry in one of the guide's tables of factors. */
float population_weight_times(const struct population *population, uint32_t slot, uint32_t factors);

void population_walk_packet(const struct plan *plan, const struct packet *packet,
                            struct sample_sink *sink);
struct guide_outlook population_make_guide(struct plan *plan);
