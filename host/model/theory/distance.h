/* Distances between two measures of mass 1 on one grid, with each cell's mass at its centre. */
#pragma once

#include "model/theory/field.h"

/* The exact Hausdorff distance between the sets of cells that have mass. */
double hausdorff_distance(const struct field *a, const struct field *b);

/* The true distance is between `least` and `most`. On the line they are equal. */
struct transport {
    double distance, least, most;
};

/*
 * The Hutchinson distance, which is Wasserstein's of order 1. If the caller (base/caller.h)
 * cancels, this returns early, and its result must not be used.
 */
struct transport hutchinson_distance(const struct field *a, const struct field *b);
