/*
 * Turns a histogram into a picture ("develops" it). The caller feeds in the histogram's strips from
 * the top and takes out rows of pixels, so only a few strips are in memory at a time. The rows are
 * cut into square blocks, which all cores work on. A block passes through these steps:
 *
 *   cells.h     hits to light, on a logarithmic scale
 *   enlarger.h  cells to pixels, by adaptive smoothing and the filter
 *   glow.h      line weight, which strengthens thin parts of a large picture
 *   tone.h      light to sRGB, by gamma, the background and the colour curves
 *
 * No pixel depends on the blocks, the threads, the crop or the way the histogram was made.
 */
#pragma once

#include "image/glow.h"
#include "image/rows.h"

struct darkroom {
    struct arena arena;
    const struct look *look;
    struct cells cells;
    struct filter filter;
    struct spreads spreads;
    struct glow glow;
    struct enlarger *enlargers; /* one a thread */
    unsigned threads;
    uint32_t rows_done;
};

/* The darkroom points into itself, so it must not be moved. The look must outlive it. */
void darkroom_open(struct darkroom *darkroom, const struct look *look,
                   const struct negative *negative);
void darkroom_close(struct darkroom *darkroom);

/* Takes ownership of the next strip, and zeroes the caller's struct. */
void darkroom_take(struct darkroom *darkroom, struct strip *strip);

/*
 * Returns the next rows, which the caller frees. Returns NULL if it needs more strips first, and
 * after the last row.
 */
struct rows *darkroom_develop(struct darkroom *darkroom);

/* Returns the cells that the written pixels depend on. Under a crop, no others are read. */
struct rectangle darkroom_cells_needed(const struct look *look, const struct canvas *canvas);

/* Returns its peak memory, not counting the rows that it hands out. */
uint64_t darkroom_bytes(const struct look *look, uint64_t strip_bytes);
