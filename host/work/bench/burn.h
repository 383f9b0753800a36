/*
 * A *burn* loads all devices at once for a given time. Each goes through the cases again and again,
 * and every timing is checked. One pass through the cases is a *lap*.
 */
#pragma once

#include "work/bench/run.h"

/* All of the team's devices must be open. Stops at the first wrong count, and then sets no run. */
bool burn_team(struct team *team, const struct bench_options *options, json_t **run,
               struct error *error);
