/* How dense a part of the picture must be to be bright. It is the same at every size. */
#pragma once

#include "plan/survey.h"

/* A cell's light is brightness * ln(1 + density / knee); density is measure per unit area. */
struct exposure {
    double brightness, knee;
};

/* The scene's own exposure if it gives one, and otherwise one that suits the pilot's points. */
struct exposure exposure_find(const struct survey *survey);

/* The exposure that gives full light to a measure spread evenly over so many cells of that side. */
struct exposure exposure_of_set(double cells, double side);
