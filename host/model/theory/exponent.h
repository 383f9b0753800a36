/* The top Lyapunov exponent of an affine system, where a pilot's estimate is too rough. */
#pragma once

#include "model/theory/recursion.h"

/*
 * On the line, and for similarities, the exponent is the mean of the logarithms of the ratios.
 * Returns false, and leaves `exponent` alone, for any other system.
 */
bool exponent_exact(const struct scene *scene, const struct recursion *recursion, double *exponent);

/* What becomes of walkers in the long run. */
struct trend {
    enum {
        TREND_STAYS, /* the maps contract on average, or else the walkers were not seen to leave */
        TREND_WANDERS, /* the exponent cannot be told from 0, and walkers pass the usual escape */
        TREND_EXPANDS
    } kind;
    double exponent; /* if it expands */
};

/*
 * Walks until the exponent's sign is clear, for at most 2^23 steps in each closed class of the
 * chain. The answer depends on neither the scene's seed nor its escape.
 */
struct trend exponent_trend(const struct scene *scene, const struct states *states);
