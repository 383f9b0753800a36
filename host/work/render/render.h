/*
 * A render, from a scene to its files. It makes a plan, and then for each band of the histogram has
 * the devices walk its samples, reads it back, and hands it to the outputs or to a checkpoint.
 */
#pragma once

#include "work/render/estimate.h"
#include "work/render/guides.h"
#include "work/render/outputs.h"

struct request {
    const struct scene *scene;
    const char *recipe; /* the scene as YAML, for the files to carry */
    struct targets targets;
    struct shard shard;
    uint64_t memory;           /* the most bytes for the whole process; 0 for most of the machine */
    const char *checkpoint;    /* or NULL */
    double checkpoint_seconds; /* between two saves */
    struct guide_source guide;
    bool measures_grain;
    bool is_dry; /* to estimate what the render would take, and write nothing */
    bool quiet;
};

struct outcome {
    struct plan plan;
    struct record record; /* lives as long as the plan */
    uint64_t walked;      /* the samples that this job added */
    unsigned bands;
    double grain; /* NaN unless it was measured, which takes all of the samples in one job */
    struct estimate estimate; /* of a dry run */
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
