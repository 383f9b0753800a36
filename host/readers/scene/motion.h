/* Where a map takes the point. */
#pragma once

#include "readers/scene/reader.h"

struct motion {
    const expr_ref *from; /* the point that the map is given; NULL for the walker's own */
    unsigned dimension;
    expr_ref image[AXES];
    struct blend_state state; /* its colour and memory, which variations may read and change */
};

/* Sets the dimension and the image. */
void read_motion(struct reader *reader, struct formula *formula, const struct node *map,
                 struct motion *motion);

/* Moves the image of an affine map, whose coefficients are given, through its `variations`. */
void read_variations(struct reader *reader, struct formula *formula, const struct node *variations,
                     const expr_ref coefficients[2][3], struct motion *motion);
