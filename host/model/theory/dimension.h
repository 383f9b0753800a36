/* The exact dimension of an attractor. model/theory/boxes.h estimates one for any system. */
#pragma once

#include "model/theory/recursion.h"

/*
 * The dimension of a system of similarities: the d at which the matrix of ratio^d has spectral
 * radius 1 (Mauldin and Williams). It assumes that the pieces do not overlap. Returns NULL on
 * success, or else a clause that says why there is no such number.
 */
const char *similarity_dimension(const struct recursion *recursion, double *dimension);
