/* One job of a sweep, from its values to its files and its record. */
#pragma once

#include "work/sweep/sweep.h"

/* A job with fewer samples gets no checkpoint. A signal waits for it, and a crash repeats it. */
#define SAMPLES_WORTH_A_CHECKPOINT UINT64_C(2000000000)

/* The sweep's recipe with the job's values in it. Free it whether or not this succeeds. */
bool job_recipe(const struct sweep *sweep, size_t job, struct recipe *recipe, struct error *error);

bool job_needs_checkpoint(const struct sweep *sweep, const struct scene *scene);

/* An estimate of the job's peak memory, from planning to writing its files. */
uint64_t job_bytes(const struct sweep *sweep, const struct scene *scene);

struct sweep_job {
    size_t number;
    const struct recipe *recipe;
    const char *shared_histogram;  /* a checkpoint that outlives the job, or NULL */
    const struct scene *guided_as; /* the scene to make its guide for, if not its own */
    json_t *record;                /* gets the job's files and figures */
    bool walked;                   /* set unless a checkpoint already had every sample */
};

bool job_render(const struct sweep *sweep, struct sweep_job *job, struct team *team,
                struct error *error);
