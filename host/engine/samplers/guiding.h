/*
 * Turns a plan into a guided one. A guide depends on the scene, its view, its size and its look,
 * and never on the device or the number of samples.
 */
#pragma once

#include "engine/plan/plan.h"

/*
 * Makes a guide by a pilot run and gives it to the plan. Where a guide would not help, or would do
 * harm, the plan keeps its sampler; the result then says why, and otherwise it is NULL.
 */
const char *guiding_find(struct plan *plan);

/* The same for tests of a kernel: the plan keeps its guide whether or not that would help. */
void guiding_insist(struct plan *plan);

/* Gives the plan a stored guide. If that does not fit, returns false and changes nothing. */
bool guiding_adopt(struct plan *plan, const struct guide *guide);

/* How many times sooner the picture would be clean with a guide. The plan is left without one. */
double guiding_gain(struct plan *plan);

/* Takes the guide away again. `usual` is the sampler that the plan had before. */
void guiding_undo(struct plan *plan, enum sampler_id usual);
