/* Automatic exposure. */
#pragma once

#include "engine/plan/survey.h"
#include "picture/tone/exposure.h"

/* The scene's own exposure if it gives one, and otherwise one that suits the pilot's points. */
struct exposure exposure_find(const struct survey *survey);

/* The exposure that gives full light to a measure spread evenly over so many cells of that side. */
struct exposure exposure_of_set(double cells, double side);
