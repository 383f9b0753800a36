/* The collage theorem for measures (Cabrelli, Molter and Vrscay, 3.19). */
#pragma once

#include "engine/plan/survey.h"
#include "work/analysis/result.h"

struct collage {
    double distance;      /* of the targets from their image, weighted by the states' masses */
    double contractivity; /* of the operator */
    double bound;         /* on the distance of the targets from the invariant measure */
};

/* There is a target for each state, and all have one canvas. */
bool collage_bound(const struct survey *survey, const struct result *targets, size_t count,
                   struct collage *collage, struct error *error);
