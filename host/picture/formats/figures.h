/* The moments and coverage of a histogram, which sweeps report and --verify checks. */
#pragma once

#include "picture/formats/format.h"

enum { FIGURE_ORDER = 3 };

/* Empty when zeroed. */
struct figures {
    uint64_t covered; /* cells with a hit */
    /* Entry [a][b] sums hits * u^a * v^b. u and v run from -1 to 1 across the view; v points up. */
    double sums[FIGURE_ORDER + 1][FIGURE_ORDER + 1];
};

/* Adds to the figures that are the target's context. */
extern const struct format FIGURES_FORMAT;

/* Along x (0) or y (1), in the scene's units. NaN if there is no hit. */
double figures_mean(const struct figures *figures, const struct canvas *canvas, int axis);
double figures_variance(const struct figures *figures, const struct canvas *canvas, int axis);
