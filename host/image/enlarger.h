/*
 * Finds the light that falls on a block of pixels, from the cells around it: through adaptive
 * smoothing, and then the filter. A pixel's sum has the same terms in the same order wherever the
 * block's edges lie.
 */
#pragma once

#include "image/cells.h"
#include "image/spreads.h"

/* The most pixels on a side of a block. */
enum { BLOCK = TONE_RUN };

/* Working space for one thread. */
struct enlarger {
    const struct cells *cells;
    const struct filter *filter;
    const struct spreads *spreads;
    light *pixel_lights, *cell_lights, *line;
    struct cell_row *rows; /* a ring of the rows in which hits around a cell are counted */
    float *column_hits, *hits_around;
};

struct enlarger enlarger_make(const struct cells *cells, const struct filter *filter,
                              const struct spreads *spreads, struct arena *arena);

/* The cells that bear on these pixels. */
struct region enlarger_source(const struct look *look, struct region pixels);

/* The grid has BLOCK lights in each row, and lasts until the next call. */
struct light_grid enlarger_expose(const struct enlarger *enlarger, struct region pixels);

uint64_t enlarger_bytes(const struct look *look);
