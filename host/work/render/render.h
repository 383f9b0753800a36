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
    bool only_finds_samples; /* that the scene's `noise` takes, as each of its shards would */
    bool is_dry;             /* to estimate what the render would take, and write nothing */
    bool quiet;
};

struct outcome {
    struct scene scene; /* shares all with the request's, but has the samples that `noise` took */
    struct plan plan;
    struct record record; /* lives as long as the plan */
    uint64_t walked;      /* the samples that this job added */
    unsigned bands;
    double grain;             /* NaN unless the scene has `noise`, and this job measured it */
    struct estimate estimate; /* of a dry run */
    double planning_seconds, compiling_seconds, walking_seconds, writing_seconds;
    struct text devices, kernels;
};

/*
 * The outcome must not be moved. Free it whether or not this succeeds. A stop that was asked for is
 * STATUS_STOPPED. Threads may share a team: each has it only while it walks and reads the histogram
 * back.
 */
bool render(const struct request *request, struct team *team, struct outcome *outcome,
            struct error *error);
void outcome_free(struct outcome *outcome);
