/*
 * Line weight. A thin set covers a smaller share of the pixels as a picture grows, and a pixel
 * cannot be brighter than full, so the picture fades. To prevent that, each square (see squares.h)
 * is compared with the pixel that it would be at the default size. The light that it lacks is added
 * as a glow about two squares wide, and the set itself stays sharp on top of that. Solid parts lack
 * nothing, and their edges get no glow.
 *
 * The glow is computed at nodes, one at the centre of each square, and interpolated to pixels.
 *
 * Thickening the lines would also keep the light, but would hide all detail finer than a square.
 */
#pragma once

#include "picture/tone/resampler.h"
#include "picture/tone/squares.h"

/* `side` is 0 if the look has no glow. The struct points into itself, so it must not be moved. */
struct glow {
    const struct cells *cells;
    struct visibility visibility;
    int side; /* of a square, in pixels */
    float strength;
    int columns, rows;    /* the squares of the whole picture */
    struct region needed; /* the squares that the written pixels depend on */
    struct square *ring;  /* a ring buffer of the latest rows of those */
    int ring_rows, next_row;
    unsigned threads;
    struct square_meter *meters; /* one a thread */
    light **nodes;               /* for each thread, the nodes around its current block */
};

void glow_open(struct glow *glow, const struct cells *cells, unsigned threads, struct arena *arena);

/*
 * Measures the squares that these pixels need, as far as their cells have arrived. Returns true
 * once all of them are measured.
 */
bool glow_measure(struct glow *glow, struct region pixels);

/* The first row of cells that is still to be measured. */
int glow_first_row_needed(const struct glow *glow);

/* Computes the nodes around a block, in this thread's space. Returns false if all are 0. */
bool glow_find(const struct glow *glow, struct region block, unsigned thread);

/* Adds the glow that `glow_find` computed to the block's pixels. */
void glow_add(const struct glow *glow, struct region block, unsigned thread,
              const struct light_grid *pixels);

/* Returns the greatest distance, in pixels, at which one pixel can affect the glow on another. */
int glow_margin(const struct look *look);
uint64_t glow_bytes(const struct look *look, unsigned threads);
