/* What a render will take, as a dry run finds it. */
#pragma once

#include "work/render/renderer.h"
#include "work/render/targets.h"

struct estimate {
    uint64_t memory;     /* the process's peak */
    uint64_t file_bytes; /* of the pictures and arrays, before compression */
    double seconds;
};

/*
 * Fills in the time and the bytes of files for a render that will walk `samples` in all its bands.
 * It takes about half a second. The renderer must have reserved room for a band.
 */
bool estimate_render(struct estimate *estimate, struct renderer *renderer, uint64_t samples,
                     const struct targets *targets, struct error *error);
