/* The benchmark proper: each case is timed and checked on each device, one device at a time. */
#pragma once

#include "work/bench/run.h"

/* All of the team's devices must be open. `*run` is set only if this succeeds. */
bool measure_team(struct team *team, const struct bench_options *options, json_t **run,
                  struct error *error);
