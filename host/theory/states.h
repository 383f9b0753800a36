/* The Markov chain on a driver's states: its stationary law, its closed classes and its period. */
#pragma once

#include "scene/scene.h"

struct states {
    size_t count;
    const double *transition; /* count x count; a hold is one step, and a graph is reversed */
    const double *visits;     /* its stationary law, as `stationary_law` gives it */
    const double *share;      /* of the samples in each state: `visits`, weighted by the holds */
    size_t closed_classes;
    bool irreducible;
    uint64_t period; /* in steps */
};

struct states states_study(const struct scene *scene, struct arena *arena);

/*
 * Finds the share of the time that a chain spends in each state. If it has several closed classes,
 * that depends on the start, which is taken to be uniform. Returns the number of closed classes.
 */
size_t stationary_law(const double *transition, size_t count, double *law);
