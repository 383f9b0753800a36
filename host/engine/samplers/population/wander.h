/*
 * Where walkers keep to one part of the picture for long, resampling moves weight between the parts
 * at random, and nothing moves it back. That is no bias, but it is an error that only more
 * populations average out, and a render has few.
 */
#pragma once

#include "engine/samplers/population/scouts.h"

/*
 * The lasting variance of a part's mass in one population, over the square of its mean; averaged
 * over the lit area of the picture.
 */
double wander_of(const struct steps *steps, const struct sketch *sketch);
