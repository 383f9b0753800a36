/* The rules by which each program draws a flame. The table in docs/imports.md has the same. */
#pragma once

#include "model/variation/variation.h"
#include "readers/flame/xml.h"

struct flame_program {
    const char *version; /* how the attribute of that name begins */
    enum dialect dialect;

    unsigned burn_in, walk_length;
    unsigned revive; /* as a scene's `walk` has it; 0 if walkers start again beyond 1e10 */

    /* What a missing attribute means. */
    double brightness, gamma, highlight_power, filter, quality;

    double gain; /* on the brightness */

    /* Among n colours, the coordinate c has the place (n - unused_entries)*c. */
    double unused_entries;
    bool rounds_entry; /* to the nearest, and not down */

    bool dims_by_opacity;  /* a point is weighed by a power of it; otherwise it is a chance */
    bool fades_final;      /* a final's opacity is the chance that it is applied */
    bool pre_blur_is_disc; /* and not a bell */

    bool estimates_density;     /* it heeds estimator_radius */
    bool heeds_filter_shape;    /* otherwise it is a Gaussian */
    bool confuses_filter_names; /* so that seven of them select another filter */
};

const struct flame_program *flame_program_of(const struct element *flame);
const struct flame_program *flame_program_with(enum dialect dialect);
