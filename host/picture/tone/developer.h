/*
 * Turns a histogram into a picture ("develops" it). The caller feeds in the histogram's strips from
 * the top and takes out rows of pixels, so only a few strips are in memory at a time. The rows are
 * cut into blocks, which all cores work on. A block passes through these steps:
 *
 *   cells.h      hits to light, on a logarithmic scale
 *   resampler.h  cells to pixels, by adaptive smoothing and the filter
 *   glow.h       line weight, which strengthens thin parts of a large picture
 *   tone.h       light to sRGB, by gamma, the background and the colour curves
 *
 * No pixel depends on the blocks, the threads, the crop or the way the histogram was made.
 */
#pragma once

#include "picture/tone/glow.h"
#include "picture/tone/rows.h"

struct developer {
    struct arena arena;
    const struct look *look;
    struct cells cells;
    struct filter filter;
    struct spreads spreads;
    struct glow glow;
    struct resampler *resamplers; /* one a thread */
    unsigned threads;
    uint32_t rows_done;
};

/* The developer points into itself, so it must not be moved. The look must outlive it. */
void developer_open(struct developer *developer, const struct look *look,
                    const struct histogram_info *info);
void developer_close(struct developer *developer);

/* Takes ownership of the next strip, and zeroes the caller's struct. */
void developer_take(struct developer *developer, struct strip *strip);

/*
 * Returns the next rows, which the caller frees. Returns NULL if it needs more strips first, and
 * after the last row.
 */
struct rows *developer_develop(struct developer *developer);

/* Returns the cells that the written pixels depend on. Under a crop, no others are read. */
struct rectangle developer_cells_needed(const struct look *look, const struct canvas *canvas);

/* Returns its peak memory, not counting the rows that it hands out. */
uint64_t developer_bytes(const struct look *look, uint64_t strip_bytes);
