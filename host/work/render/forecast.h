/*
 * Foretells how many samples leave a certain grain (picture/grain/grain.h), where it would take too
 * long to measure that. A small copy of the picture is rendered until it is nearly that clean, and
 * is judged at two sizes. A power of the size then leads to the real one. The grain is that before
 * any adaptive smoothing. Counts are the same on every device, and so the forecast is too.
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

/* Fails for a scene whose picture has no grain that could be judged. */
bool forecast_check_scene(const struct scene *scene, struct error *error);

/* The scene's samples; or if it has `noise`, their order of magnitude, without walking any. */
uint64_t forecast_roughly(const struct scene *scene);
