/*
 * The invariant measure of an affine system with finitely many states, as an equation.
 *
 * A *move* is what happens between two choices: a map with the symmetry that follows it, or a
 * whole hold. It takes its point from a *gate* and leaves it in a state:
 *
 *     measure of state s = the sum of back[m] * move_m(measure of gate(m)), over the moves into s
 *     measure of gate g  = the sum of before[g][s] * measure of state s
 *
 * These are the chances of the reversed chain (Stenflo, section 2). Moments, bounds, the Markov
 * operator and focused sampling all follow from them, whatever the driver was.
 */
#pragma once

#include "theory/states.h"

enum { MOST_MOVES = 16384 };

struct move {
    struct affine affine;
    struct tinting tinting;
    unsigned gate, state;
    unsigned map;  /* of the scene */
    double chance; /* of a move: `back`. Of a root: its share of the samples */
};

struct recursion {
    unsigned dimension;
    size_t count;         /* of states, and of gates */
    const double *before; /* a row for each gate */
    const double *mass;   /* of each state, among the points that end a move */

    const struct move *moves; /* in the order of their states */
    const size_t *first_move; /* into each state, and then the number of moves */

    /* The measure of the samples is the sum of chance * root(measure of its gate). */
    const struct move *roots;
    size_t root_count;

    /* A system with the moves as its maps, and with the same measure in each state. */
    struct scene walked;
};

/* Returns NULL, or why the scene has no such equation. */
const char *recursion_build(struct recursion *recursion, const struct scene *scene,
                            const struct states *states, struct arena *arena);

/* The largest Lipschitz constant of a move that can occur. */
double recursion_contractivity(const struct recursion *recursion);

static inline double recursion_before(const struct recursion *recursion, size_t gate, size_t state)
{
    return recursion->before[gate * recursion->count + state];
}
