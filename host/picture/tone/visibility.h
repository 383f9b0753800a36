/*
 * A pixel's visibility is how much it counts from across the room: the difference between its
 * linear light and the background's, scaled from 0 to 1. Seen from afar, neighbouring pixels blend
 * by averaging their visibilities, not their amounts of light.
 */
#pragma once

#include "model/scene/look.h"

/* The tables run from 2^-OCTAVES to 1. Below that the result is 0, and above it 1. */
enum { OCTAVES = 32, STEPS_AN_OCTAVE = 16, VISIBILITY_STEPS = OCTAVES * STEPS_AN_OCTAVE };

struct visibility {
    float of_amount[VISIBILITY_STEPS + 2], amount_of[VISIBILITY_STEPS + 2];
};

void visibility_prepare(struct visibility *visibility, const struct look *look);

/* These convert the numbers in place, and are inverses of each other. */
void visibility_of_amounts(const struct visibility *visibility, float *numbers, int count);
void visibility_to_amounts(const struct visibility *visibility, float *numbers, int count);
