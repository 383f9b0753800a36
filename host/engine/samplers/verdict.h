/* The two ways to make a guide. Each sets the plan's sampler, and loads the guide that it makes. */
#pragma once

#include "engine/plan/plan.h"

struct verdict {
    double gain;          /* how many times sooner the picture is clean than without the guide */
    const char *obstacle; /* NULL, or why the guide must not be used, whatever its gain */
};

struct verdict guide_population(struct plan *plan);

/* The plan must be a focused one. */
struct verdict guide_leaves(struct plan *plan);
