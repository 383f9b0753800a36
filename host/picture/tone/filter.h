/* The filter that takes cells to pixels. Most are the same along rows and columns, one after the
 * other. */
#pragma once

#include "base/memory.h"
#include "picture/tone/tone.h"

/* A rectangle of cells or pixels, by rows. */
struct light_grid {
    light *lights;
    int width, height;
    ptrdiff_t stride; /* from one row to the next */
};

struct filter {
    const float *weights; /* they sum to 1 */
    int taps;
    int step;            /* cells per pixel along a side */
    int margin;          /* the cells that it reaches beyond a pixel's own, on each side */
    const light *square; /* NULL, or taps rows of taps weights, which stand in place of `weights` */
};

struct filter filter_make(const struct look *look, struct arena *arena);

/* The margin of the filter that the look would get. */
int filter_margin(const struct look *look);

/* Adds the cells' light to the pixels. The cells include the margin; `line` holds a row of them. */
void filter_apply(const struct filter *filter, const struct light_grid *cells, light *line,
                  const struct light_grid *pixels);
