/* Finds by measurement how work is best cut up for a device, and remembers it. */
#pragma once

#include <jansson.h>

#include "work/render/team.h"

/* Tunes each of the team's devices that has not been tuned yet, or with `again` all of them. */
bool tune_team(struct team *team, bool again, struct error *error);

/* Tunes if so many samples make that worth its time. A failure is left for the render to find. */
void tune_before_long_render(struct team *team, uint64_t samples);

json_t *tuning_to_json(const struct tuning *tuning);
