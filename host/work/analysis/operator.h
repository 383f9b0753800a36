/*
 * The Markov operator and the Hutchinson operator on a grid of cells, with a field for each state.
 * A cell's mass is taken to be spread evenly over it. What leaves the view is lost.
 *
 * If the caller (base/caller.h) cancels, a round ends early, and its results must not be used.
 */
#pragma once

#include "engine/plan/survey.h"
#include "model/theory/field.h"

enum { MOST_OPERATOR_CELLS = 1 << 27 }; /* over all states */
#define OPERATOR_SETTLED 1e-11

struct grid_operator {
    struct arena arena;
    const struct scene *scene;
    struct canvas canvas;
    /* For a map that is not affine, a move's `affine` is only the symmetry that follows the map. */
    struct recursion recursion;
    struct affine to_cells, from_cells;
    bool on_sets;
    struct field *states, *gates; /* each of the states' fields has mass 1, or is a set of 1s */
    double lost; /* the largest share of a state's mass that left the view in the last round */
};

/*
 * Starts with mass spread over the whole view. Close it whether or not this succeeds, and do not
 * move or copy it.
 */
bool operator_open(struct grid_operator *grid, const struct survey *survey,
                   const struct canvas *canvas, bool on_sets, struct error *error);
void operator_close(struct grid_operator *grid);

/* One round. Returns how much changed: the mass that moved, or the share of the cells. */
double operator_apply(struct grid_operator *grid);

/*
 * The largest factor by which a move stretches distances, in the cells to which the last round
 * applied it.
 */
double operator_largest_stretch(const struct grid_operator *grid);

/* The measure or the set of the samples, after one more round. The caller frees its mass. */
struct field operator_result(struct grid_operator *grid);
