/* Renders the jobs of a grid into a folder, which any number of processes may share. */
#pragma once

#include "batch/folder.h"
#include "render/recipe.h"
#include "render/render.h"

struct sweep {
    const char *folder;
    struct recipe *recipe; /* without the grid's values */
    struct grid grid;
    LIST(const char *) formats;
    struct request request;  /* its shard picks jobs, and the rest is for each of them */
    bool always_checkpoints; /* and not only in long jobs */
    json_t *keys;            /* of the jobs: what changes a job's files changes its key */
};

/* Checks the grid's names against the scene, and gives each its one spelling. */
bool sweep_match_names(struct sweep *sweep, struct error *error);

/* Gives the recipe one view around all the jobs, and the exposure of the middle one. */
bool sweep_fix_look(struct sweep *sweep, struct error *error);

/* Call this once the recipe is final. */
void sweep_find_keys(struct sweep *sweep);

struct sweep_tally {
    size_t rendered, failed;
    size_t walks; /* the rendered jobs that did not find their histogram ready */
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
