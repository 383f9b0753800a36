/* What `render` says and does about grain, before it walks and after. */
#pragma once

#include "work/render/recipe.h"
#include "work/render/render.h"

/* Turns the recipe's `noise` into samples, for shards that are walked elsewhere. */
bool noise_settle(struct recipe *recipe, struct request request, struct team *team,
                  struct error *error);

/*
 * If a grain was wanted, adds the one that was reached to the report. If not, and guided sampling
 * would have saved much of a long render, says so.
 */
void noise_report(const struct request *request, struct outcome *outcome, json_t *report);
