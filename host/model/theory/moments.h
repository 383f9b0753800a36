/*
 * Moments of the invariant measure by Cabrelli, Molter and Vrscay's recursion: those of each
 * degree solve a linear system, whose right side is made of the lower degrees.
 */
#pragma once

#include "model/theory/pilot.h"

enum { HIGHEST_MOMENT = 16 };

/* Monomials are listed by degree. Each but the first is an earlier one times a coordinate. */
struct monomial {
    unsigned power[AXES], degree;
    size_t parent;
    unsigned axis;
    size_t times[AXES]; /* the monomial that is this one times each coordinate, if there is one */
};

struct moments {
    const struct monomial *monomials;
    size_t count;
    double *of_states; /* a row for each state: the moments conditional on it */
    double *overall;
    bool exact; /* or else estimated from a pilot. A moment that does not exist is NaN */
};

/*
 * The moments up to degree `order` of the points after `camera`, which gives them `dimension`
 * coordinates. With `as_drawn`, points are weighted as in a picture: by --state and the opacities.
 */
struct moments moments_exact(const struct scene *scene, const struct recursion *recursion,
                             unsigned order, const struct affine *camera, unsigned dimension,
                             bool as_drawn, struct arena *arena);
struct moments moments_estimate(const struct scene *scene, const struct pilot *pilot,
                                unsigned order, struct arena *arena);
