/* How dense a part of the picture must be to be bright. It is the same at every size. */
#pragma once

#include "plan/survey.h"

/* A cell's light is brightness * ln(1 + density / knee); density is measure per unit area. */
struct exposure {
    double brightness, knee;
};

struct exposure exposure_find(const struct survey *survey);

/* Fully lights a measure that lies evenly on so many cells with that side. */
struct exposure exposure_of_set(double cells, double side);
