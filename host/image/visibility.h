/*
 * How much a pixel counts from across the room: how far its linear light is from the ground's,
 * from 0 for no light to 1 for full light. The eye averages this, and not the amounts.
 */
#pragma once

#include "scene/look.h"

/* The tables run from 2^-OCTAVES to 1. Below that the result is 0, and above it 1. */
enum { OCTAVES = 32, STEPS_AN_OCTAVE = 16, VISIBILITY_STEPS = OCTAVES * STEPS_AN_OCTAVE };

struct visibility {
    float of_amount[VISIBILITY_STEPS + 2], amount_of[VISIBILITY_STEPS + 2];
};

void visibility_prepare(struct visibility *visibility, const struct look *look);

/* Each changes the numbers in place, and is the other's inverse. */
void visibility_of_amounts(const struct visibility *visibility, float *numbers, int count);
void visibility_to_amounts(const struct visibility *visibility, float *numbers, int count);
