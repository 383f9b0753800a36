/* Makes a plan, with the sampler that suits the scene. */
#pragma once

#include "engine/plan/plan.h"

/*
 * The scene must outlive the plan. Free the plan whether or not this succeeds. A scene that asks
 * for guided sampling gets the plan of `auto`, which engine/samplers/guiding.h then takes further.
 */
bool plan_make(struct plan *plan, const struct scene *scene, struct error *error);
