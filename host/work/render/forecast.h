/*
 * How many samples leave a certain grain (picture/grain/grain.h). A small copy of the picture is
 * rendered until it is nearly that clean, and is judged at two sizes. A power of the size then
 * leads to the real one. The grain is that before any adaptive smoothing. Counts are the same on
 * every device, and so the forecast is too.
 */
#pragma once

#include "work/render/recipe.h"
#include "work/render/team.h"

struct forecast {
    double samples;
    double seconds; /* that this team would take to walk them, roughly */
};

/* The caller must have no renderer open on the team. */
bool forecast_grain(const struct scene *scene, double grain, struct team *team,
                    struct forecast *forecast, struct error *error);

/* Rewrites a recipe that has `noise` with the samples that leave it, and at least `fewest`. */
bool forecast_settle(struct recipe *recipe, uint64_t fewest, struct team *team,
                     struct forecast *forecast, struct error *error);
