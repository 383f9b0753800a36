/*
 * Develops the strips of a histogram into rows of pixels, in square blocks on all cores. No pixel
 * depends on the blocks, the threads, the crop or the way in which the histogram was made.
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

/* The darkroom must stay where it is, and the look must outlive it. */
void darkroom_open(struct darkroom *darkroom, const struct look *look,
                   const struct negative *negative);
void darkroom_close(struct darkroom *darkroom);

/* Takes over the next strip, and zeroes the caller's. */
void darkroom_take(struct darkroom *darkroom, struct strip *strip);

/* The next rows, which the caller frees. NULL until more strips have come, and after the last. */
struct rows *darkroom_develop(struct darkroom *darkroom);

/* The cells that bear on the pixels that are written. */
struct rectangle darkroom_cells_needed(const struct look *look, const struct canvas *canvas);

/* The most memory that it will need apart from the rows, if a strip has that many bytes. */
uint64_t darkroom_bytes(const struct look *look, uint64_t strip_bytes);
