/* The benchmark. A run is a JSON object, whose keys docs/bench.md describes. */
#pragma once

#include <jansson.h>

#include "work/render/recipe.h"
#include "work/render/team.h"

/* It changes whenever the cases, their scenes or the method do. */
enum { SUITE_VERSION = 2 };

struct bench_options {
    bool quick, quiet;
    const struct recipe *scenes; /* the user's own, in place of the suite's */
    size_t scene_count;
    const char *size; /* of those; NULL for several */
};

/* The caller releases the run in any case. */
bool bench_run(struct team *team, const struct bench_options *options, json_t **run,
               struct error *error);
