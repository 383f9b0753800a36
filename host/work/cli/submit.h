/*
 * --slurm, for `render` and `sweep`. The tasks get a copy of the scene, so the user may edit the
 * original while they wait in the queue.
 */
#pragma once

#include "work/cli/arguments.h"
#include "work/sweep/sweep.h"

/* Refuses the options that mean nothing without --slurm, or nothing with it. */
bool check_slurm_options(const struct arguments *arguments, struct error *error);

bool render_on_slurm(const struct arguments *arguments, const struct request *request,
                     json_t **report, struct error *error);
bool sweep_on_slurm(const struct arguments *arguments, const struct sweep *sweep, json_t **report,
                    struct error *error);
