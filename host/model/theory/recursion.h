/*
 * The invariant measure of an affine system with finitely many states, written as an equation in
 * itself. Moments, bounds, the Markov operator and focused sampling all work from this one form,
 * whatever the driver was. It has three parts:
 *
 * A *move* is what happens to a point between two choices of the driver: one map and the symmetry
 * that follows it, or a whole hold. It leaves the point in a state.
 *
 * A *gate* is the input of some moves: the mixture of states that their points come from. Under a
 * Markov driver each map has its own gate, since each has its own likely predecessors. Under the
 * other drivers gate s is simply state s.
 *
 *     measure of state s = the sum of chance(m) * m(measure of gate(m)), over the moves m into s
 *     measure of gate g  = the sum of before[g][s] * measure of state s
 *
 * Both kinds of weight are probabilities of the reversed chain (Stenflo, section 2): they say where
 * a point came from, not where it goes.
 *
 * A *root* is the last piece of a sample's history. It is a move, or the first steps of a hold,
 * because samples are also taken in the middle of holds.
 *
 *     measure of the samples = the sum of chance(r) * r(measure of gate(r)), over the roots r
 */
#pragma once

#include "model/theory/states.h"

enum { MOST_MOVES = 16384 };

struct move {
    struct affine affine;
    struct tinting tinting;
    unsigned gate, state;
    unsigned map;  /* of the scene */
    double chance; /* its weight in the sums above */
};

struct recursion {
    unsigned dimension;
    size_t count;         /* of states, and of gates */
    const double *before; /* a row for each gate */
    const double *mass;   /* of each state, among the points that end a move */

    const struct move *moves; /* in the order of their states */
    const size_t
        *first_move; /* the moves into state s are first_move[s] to first_move[s + 1] - 1 */

    const struct move *roots;
    size_t root_count;

    /* An equivalent scene without holds or symmetry: its maps are the moves. */
    struct scene walked;
};

/* Returns NULL on success, or else a clause that says why the scene has no such equation. */
const char *recursion_build(struct recursion *recursion, const struct scene *scene,
                            const struct states *states, struct arena *arena);

/* The largest Lipschitz constant of a move that can occur. */
double recursion_contractivity(const struct recursion *recursion);

static inline double recursion_before(const struct recursion *recursion, size_t gate, size_t state)
{
    return recursion->before[gate * recursion->count + state];
}

/*
 * Sets, for each state, the chance with which a gate takes a walker's point in that state. These
 * turn the stationary law into the gate's mixture. Returns the share of all points that it takes.
 */
double gate_acceptance(const struct recursion *recursion, size_t gate, double *chances);
