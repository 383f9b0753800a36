/*
 * Computes the light of a block of pixels from the cells under and around it. It applies adaptive
 * smoothing and then the filter. Each pixel adds the same terms in the same order wherever the
 * block's edges lie, so rounding never differs.
 */
#pragma once

#include "picture/tone/cells.h"
#include "picture/tone/spreads.h"

/* The most pixels on a side of a block. */
enum { BLOCK = TONE_RUN };

/* Working space for one thread. */
struct resampler {
    const struct cells *cells;
    const struct filter *filter;
    const struct spreads *spreads;
    light *pixel_lights, *cell_lights, *line;
    struct cell_row *rows; /* a ring buffer of the rows in which nearby hits are counted */
    float *column_hits, *hits_around;
};

struct resampler resampler_make(const struct cells *cells, const struct filter *filter,
                                const struct spreads *spreads, struct arena *arena);

/* Returns the cells that these pixels depend on. */
struct region resampler_source(const struct look *look, struct region pixels);

/*
 * Returns the light of a block of pixels. The grid belongs to the resampler and is valid until the
 * next call.
 */
struct light_grid resampler_expose(const struct resampler *resampler, struct region pixels);

uint64_t resampler_bytes(const struct look *look);
