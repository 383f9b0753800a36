/* The dimension of an attractor. */
#pragma once

#include "theory/pilot.h"

/*
 * The dimension of a system of similarities: the d at which the matrix of ratio^d has spectral
 * radius 1 (Mauldin and Williams). It assumes that the pieces do not overlap. Returns NULL on
 * success, or else a clause that says why there is no such number.
 */
const char *similarity_dimension(const struct recursion *recursion, double *dimension);

/* Estimates the box-counting dimension from a pilot's points. NaN if they span too few scales. */
double box_counting_dimension(const struct scene *scene, const struct pilot *pilot);
