/* Makes a plan, with the sampler that suits the scene. */
#pragma once

#include "engine/plan/plan.h"
#include "engine/samplers/exposure.h"

/*
 * The scene must outlive the plan. Free the plan whether or not this succeeds. A scene that asks
 * for guided sampling gets the plan of `auto`, which guiding.h then takes further.
 */
bool plan_make(struct plan *plan, const struct scene *scene, struct error *error);

/* It is found when first asked for, since counts need none. */
struct exposure plan_exposure(struct plan *plan);

/* NULL if this build has no sampler of that number. */
const struct sampler *sampler_find(enum sampler_id id);

/*
 * Makes the leaves and the tables anew. Returns NULL, or why the sampler cannot take the scene;
 * then the plan needs another. A guided sampler still needs its guide.
 */
const char *plan_set_sampler(struct plan *plan, const struct sampler *sampler);
