/* Renders the jobs of a grid into a folder, which any number of processes may share. */
#pragma once

#include "work/render/recipe.h"
#include "work/render/render.h"
#include "work/sweep/folder.h"

/* The paths that say how many samples a job gets. A scene has at most one of them. */
#define SAMPLE_AMOUNTS WORDS("render.samples", "render.quality", "render.noise")

struct sweep {
    const char *folder;
    struct recipe *recipe; /* without the grid's values */
    struct grid grid;
    LIST(const char *) formats;
    struct request request;  /* `shard` picks among the jobs; the rest applies to each job */
    bool always_checkpoints; /* even jobs below SAMPLES_WORTH_A_CHECKPOINT */
    json_t *keys;            /* the key of each job: see work/sweep/folder.h */
};

/* Checks the grid's names against the scene, and replaces each by its canonical path. */
bool sweep_match_names(struct sweep *sweep, struct error *error);

/* For --fixed: gives the recipe one view that holds all jobs, and the middle job's exposure. */
bool sweep_fix_look(struct sweep *sweep, struct error *error);

/* Computes `keys`. Call it once the recipe is final. */
void sweep_find_keys(struct sweep *sweep);

struct sweep_tally {
    size_t rendered, failed;
    size_t walks; /* rendered jobs that played the chaos game, and reused no histogram */
};

/* Does the jobs that are not yet done. A job with bad input is recorded, and the rest go on. */
bool sweep_run(const struct sweep *sweep, struct team *team, struct sweep_tally *tally,
               struct error *error);
void sweep_free(struct sweep *sweep);

/* Writes manifest.csv and index.html, and counts the jobs in each state. */
bool sweep_collect(const struct sweep *sweep, size_t counts[JOB_STATES], struct error *error);

static inline const char *sweep_key(const struct sweep *sweep, size_t job)
{
    return json_string_value(json_array_get(sweep->keys, job));
}
