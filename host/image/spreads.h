/*
 * The kernels of adaptive smoothing, which is flam3's density estimation: the fewer hits lie around
 * a cell, the wider its light is spread. The widths fall in steps, and each step is a spread.
 */
#pragma once

#include "image/filter.h"

/* Weights by rows, and where the first lies from the cell, or from the pixel that it is in. */
struct stamp {
    int left, top, width, height;
    const float *weights;
};

/*
 * A narrow spread has one stamp, which goes on the cells. A wide one takes fewer additions if it is
 * filtered beforehand and put straight on the pixels. It has a stamp for each cell of a pixel.
 */
struct spread {
    float least_hits; /* around a cell, for this spread or a narrower one */
    bool on_pixels;
    const struct stamp *stamps;
};

struct spreads {
    const struct spread *all; /* from the widest; after the last comes one that no hits reach */
    size_t count;             /* 0 if smoothing is off */
    int reach;                /* the widest radius, in cells */
    int neighbours;           /* hits are counted this far around a cell */
    const uint16_t *guesses;  /* by the upper half of a float: a spread that is not too narrow */
};

struct spreads spreads_make(const struct look *look, const struct filter *filter,
                            struct arena *arena);

/* The cells beyond a region that bear on it, and the memory that the look's spreads take. */
int spreads_margin(const struct look *look);
uint64_t spreads_bytes(const struct look *look);
