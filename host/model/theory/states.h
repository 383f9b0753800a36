/* The Markov chain on a driver's states: its stationary law, its closed classes and its period. */
#pragma once

#include "model/scene/scene.h"

struct states {
    size_t count;
    const double *transition; /* count x count; a hold is one step, and a graph is reversed */
    const double *visits;     /* its stationary law; from a uniform start, if that matters */
    const double *share;      /* of the samples in each state: `visits`, weighted by the holds */
    size_t closed_classes;
    bool irreducible;
    uint64_t period; /* in steps */
};

struct states states_study(const struct scene *scene, struct arena *arena);
