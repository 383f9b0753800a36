/* A render, from a scene to its files. */
#pragma once

#include "render/outputs.h"
#include "render/team.h"

struct request {
    const struct scene *scene;
    const char *recipe;
    struct targets targets;
    struct shard shard;
    uint64_t memory;        /* for the whole process; 0 leaves it to the machine */
    const char *checkpoint; /* or NULL */
    double checkpoint_seconds;
    bool quiet;
};

struct outcome {
    struct plan plan;
    struct record record; /* lives as long as the plan */
    uint64_t walked;      /* the samples that this run added */
    unsigned bands;
    double planning_seconds, compiling_seconds, walking_seconds, writing_seconds;
    struct text devices, kernels;
};

/*
 * Free the outcome whether or not this succeeds. A stop that was asked for is STATUS_STOPPED.
 * Threads may share a team: each has it only while it walks and reads the histogram back.
 */
bool render(const struct request *request, struct team *team, struct outcome *outcome,
            struct error *error);
void outcome_free(struct outcome *outcome);

static inline uint64_t record_outside(const struct record *record)
{
    return record->offered - record->hits - record->bad - record->hidden;
}
