/*
 * A gate takes only some of a walker's points, and the steps to the others are wasted. So moves
 * are joined into *legs*, which mostly lead straight to the next point that is taken. The ways on
 * from a point are a tree, whose likeliest branches are grown until the table is full, as in a
 * Tunstall code. A leg that is cut short ends at a point that is not taken, and the next goes on
 * from there. The points that are taken have the same law with legs as without.
 */
#pragma once

#include "theory/recursion.h"

struct leg {
    struct affine affine;
    struct tinting tinting;
    unsigned state; /* that it ends in */
    bool taken;
    double chance;
};

struct legs {
    struct leg
        *items; /* 2^bits for each gate and each state to start from; the caller frees them */
    unsigned bits;
};

/* Returns none if they would be too many, or no quicker than the moves themselves. */
struct legs legs_grow(const struct recursion *recursion);
