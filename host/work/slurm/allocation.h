/*
 * The allocation is the Slurm job that chaoswalk itself runs in, if any. sbatch passes our
 * environment on, and Slurm overwrites only the variables of what the new job asks for. So a task
 * would take the allocation's memory, cores or GPUs for its own.
 */
#pragma once

#include <stdbool.h>

bool allocation_is_present(void);

/* Whether this NAME=VALUE describes the allocation. Settings such as SLURM_CONF do not. */
bool allocation_sets(const char *assignment);
