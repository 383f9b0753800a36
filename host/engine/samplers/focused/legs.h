/*
 * A leaf's gate takes only some of a walker's points, so the steps to the others are wasted. A
 * *leg* is several moves composed into one affine map, which mostly leads straight to the next
 * point that is taken.
 *
 * The sequences of moves that can follow a point form a tree. Its likeliest branch that has not yet
 * reached a taken point is extended, again and again until the table is full, as in a Tunstall
 * code. A leg that is still unfinished then ends at a point that is not taken, and the next leg
 * goes on from there. The points that are taken have the same law with legs as without.
 */
#pragma once

#include "kernels/layout.h"
#include "model/theory/recursion.h"

struct leg {
    struct affine affine;
    struct tinting tinting;
    unsigned state; /* that it ends in */
    bool taken;     /* whether the gate takes the point that it ends at */
    double chance;
};

struct legs {
    /* 2^bits for each gate and each state to start from. The caller frees them. */
    struct leg *items;
    unsigned bits;
};

/* Returns none if they would be too many, or no quicker than the moves themselves. */
struct legs legs_grow(const struct recursion *recursion);
