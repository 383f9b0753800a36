/*
 * Kernels for adaptive smoothing (flam3's density estimation): the fewer hits lie around a cell,
 * the wider its light is spread. There is a fixed list of widths, and a `spread` is the kernel of
 * one width.
 */
#pragma once

#include "picture/tone/filter.h"

/*
 * A rectangle of weights, by rows. `left` and `top` place it relative to the cell being spread, or
 * to that cell's pixel if the stamp is applied to pixels.
 */
struct stamp {
    int left, top, width, height;
    const float *weights;
};

/*
 * A narrow spread has one stamp, which is added to the cells before the filter. A wide one is
 * cheaper if it is filtered in advance and added directly to the pixels. It then has one stamp for
 * each position of a cell within its pixel.
 */
struct spread {
    float least_hits; /* with fewer hits around it, a cell gets a wider spread */
    bool on_pixels;
    const struct stamp *stamps;
};

struct spreads {
    const struct spread
        *all;       /* widest first, and ended by one whose `least_hits` is never reached */
    size_t count;   /* 0 if smoothing is off */
    int reach;      /* the widest radius, in cells */
    int neighbours; /* hits are counted this far around a cell */
    const uint16_t *guesses; /* where to start searching `all`, by a float's upper 16 bits */
};

struct spreads spreads_make(const struct look *look, const struct filter *filter,
                            struct arena *arena);

/* Returns how many cells beyond a region can spread light into it. */
int spreads_margin(const struct look *look);
uint64_t spreads_bytes(const struct look *look);
