/* The dimension of an attractor. */
#pragma once

#include "theory/pilot.h"

/*
 * For similarities: the d at which the matrix of ratio^d has spectral radius 1 (Mauldin and
 * Williams). That is the dimension if the pieces do not overlap. Returns NULL, or why there is
 * none.
 */
const char *similarity_dimension(const struct recursion *recursion, double *dimension);

/* The slope of the boxes that a pilot meets against their size. NaN if it meets too few. */
double box_counting_dimension(const struct scene *scene, const struct pilot *pilot);
