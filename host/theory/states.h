/* The Markov chain on a driver's states: where it spends its time, and how it is built. */
#pragma once

#include "scene/scene.h"

struct states {
    size_t count;
    const double *transition; /* from hold to hold; for a graph, against the edges */
    const double *visits;     /* its stationary law; if there are several, as from an even start */
    const double *share;      /* of the samples */
    size_t closed_classes;
    bool irreducible;
    uint64_t period; /* in steps */
};

struct states states_study(const struct scene *scene, struct arena *arena);

/* The long-run law of a chain that starts evenly. Returns the number of closed classes. */
size_t stationary_law(const double *transition, size_t count, double *law);
