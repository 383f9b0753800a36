/* Boxes that are sure to hold the attractor of a contracting affine system. */
#pragma once

#include "model/theory/recursion.h"

struct box {
    double low[AXES], high[AXES];
};

/* A box for each gate (model/theory/recursion.h), or NULL if the system is not found to contract.
 */
const struct box *bounds_of_gates(const struct recursion *recursion, struct arena *arena);

/* A tight box around all the samples, after `camera`. `gates` comes from `bounds_of_gates`. */
struct box bounds_of_samples(const struct recursion *recursion, const struct box *gates,
                             const struct affine *camera);
