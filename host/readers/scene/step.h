/* What one map does to a walker, as expressions. Maps, final maps and the camera all use this. */
#pragma once

#include "readers/scene/motion.h"

#define STEP_KEYS                                                                                  \
    "affine", "projective", "formula", "complex", "variations", "post", "name", "color",           \
        "color_speed", "direct_color", "color_range", "opacity", "paint"

struct step {
    const struct node *map;
    unsigned dimension;
    expr_ref results[MOST_RESULTS]; /* as a map's program has them */

    double range[2];       /* the part of the palette that the map's colours refer to */
    expr_ref color_before; /* the walker's colour coordinate, as a place in that part */
    expr_ref color_given;  /* stands for the colour that the variations get, until that is known */
    expr_ref color_left;   /* what they make of it */
};

/* A step that changes nothing. */
struct step step_none(struct formula *formula, unsigned dimension);

/* The colour coordinate after the step. */
expr_ref step_color(struct formula *formula, const struct step *step);

/* Reads where the map takes the point. `before` is the final map that precedes it, or NULL. */
struct step step_read_motion(struct reader *reader, struct formula *formula, const struct node *map,
                             const struct step *before);

/* Then what it does to the colour. The place in the palette and the speed are the defaults. */
void step_read_color(struct reader *reader, struct formula *formula, struct step *step,
                     expr_ref place, double speed);

/* Whether the place that the step leads to is an affine function. `affine` may be NULL. */
bool step_moves_affinely(const struct formula *formula, const struct step *step,
                         struct affine *affine);

/* Gives out a place in the walker's memory, and returns its index among a step's results. */
unsigned reader_take_memory(struct reader *reader, const struct node *cause);

/* Turns the expressions into the map's program, and frees the formula. */
void step_finish(struct reader *reader, struct formula *formula, const struct step *step,
                 struct map *map);
