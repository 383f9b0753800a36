/*
 * Chooses a population's next walkers, and keeps its weight. Each *pair* of a walker and a branch
 * has a mass: the walker's weight times the branch's chance.
 *
 * 1. A pair of high worth should have light children. Its *level* is how many times to halve
 *    HEAVIEST_CHILD to get their weight, and its *claim* is how many such children its mass makes.
 *    Children of a branch that draws nothing at random are all one point, so the level is lowered
 *    until the claim is within a cap.
 * 2. The pairs of one level are a *class*. Each class that has any claim gets one child, and the
 *    other children are shared out by the classes' claims.
 * 3. A class's claims are laid end to end, and its children at even spaces along them, from a
 *    random offset. Each child gets the class's mass over its number of children.
 *
 * So whatever the guide says, a pair's children have its mass on average, and a class's children
 * have the class's mass. Claims are whole numbers, rounded up or down at random, so that every
 * device sums them alike. The last class holds all the lightest levels, and keeps its mass only on
 * average.
 */
#pragma once

#include "engine/samplers/population/population.h"

/* The pair of a branch and a slot has the number branch * POPULATION + slot. */
struct claims {
    uint32_t amounts[MOST_BRANCHES * POPULATION], levels[MOST_BRANCHES * POPULATION];
};

/* By the plan's guide. `key` is a random word for the rounding. */
void claims_by_guide(const struct population *population, uint32_t key, struct claims *claims);

/* Each walker claims one child, by the branch that a plain walker draws with its uniform number. */
void claims_by_chance(const struct population *population, const float *uniforms,
                      struct claims *claims);

/* Sets the parents, branches and weights of the next walkers. `key` is another random word. */
void resample(struct population *population, const struct claims *claims, uint32_t key);
