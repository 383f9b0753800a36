/*
 * What a step by each branch is worth from each cell of the grid, learnt from the scouts' steps.
 *
 * A walker of weight w adds w^2 x worth^2 to the picture's squared error, by its next hit and by
 * those of its descendants. The error is least when w x worth is the same for all walkers. So
 *
 *     worth(cell, branch)^2 = the mean, over such steps, of the square of their hit's worth
 *                             + the sum, over the next branches, of (chance x worth there)^2.
 *
 * The chances are squared because each next branch gets a child of its own, with that share of the
 * weight. Sweeps over the steps settle the equation.
 */
#pragma once

#include "engine/samplers/population/scouts.h"

/* They are kept from one round to the next, whose sweeps then start near their goal. */
struct worths {
    const struct tables *tables;
    float *chances; /* squared, of each branch after each map */
    float *squares; /* of the worths, by cell and then by branch */
};

/* The tables must outlive the worths. */
struct worths worths_make(const struct tables *tables);
void worths_free(struct worths *worths);

/* Fills a guide's bytes, given the worth of a hit in each cell of the steps' sketch. */
void worths_learn(struct worths *worths, const struct steps *steps, const float *hit_worths,
                  uint8_t *bytes);
