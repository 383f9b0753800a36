/* Whether the chaos game converges for a scene, and by whose theorem. */
#pragma once

#include "model/theory/pilot.h"

struct verdict {
    enum { CONVERGES, UNDECIDED, DIVERGES } outcome;
    const char *theorem; /* or NULL */
    const char *words;
};

/*
 * A map's Lipschitz constant. For a map that is not affine this is only a lower bound: the largest
 * norm of its derivative at the pilot's points.
 */
double lipschitz_of(const struct scene *scene, size_t map, const struct pilot *pilot);

/* `lipschitz` has each map's constant. */
struct verdict verdict_on(const struct scene *scene, const struct states *states,
                          const struct pilot *pilot, const double *lipschitz, struct arena *arena);
