/* What a variation does with depth, found from its formula. */
#pragma once

#include "model/variation/blend.h"

struct depth_effect {
    bool sees;   /* the place in the plane, or the colour, depends on the depth */
    bool makes;  /* the new depth may differ from 0 where the old one is 0 */
    bool passes; /* the new depth depends on the old one */
};

/* `values` has a number for each parameter. The weight is taken not to be 0. */
struct depth_effect variation_depth_effect(struct variation_use use, struct variation_rules rules,
                                           const double *values);

/* Whether the variation changes anything at weight 0, as some do in JWildfire. */
bool variation_acts_at_weight_0(struct variation_use use, struct variation_rules rules,
                                const double *values);
