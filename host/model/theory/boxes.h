/* The box-counting dimension of an attractor: how fast smaller boxes multiply in a cover of it. */
#pragma once

#include "model/theory/pilot.h"

struct box_dimension {
    double value, error;  /* in whole hundredths. The error is an estimate too, and no bound */
    const char *withheld; /* why there is no value, or NULL */
};

/* Of a contracting affine system, from the pieces of its attractor. The odds play no part. */
struct box_dimension box_dimension_of_pieces(const struct recursion *recursion,
                                             const struct box *gates);

/* Of any system, from the scales at which a pilot has found nearly all the boxes. */
struct box_dimension box_dimension_of_pilot(const struct scene *scene, const struct pilot *pilot);
