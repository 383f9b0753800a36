/*
 * Compares a large picture with the same picture at the default size. A *square* is a group of
 * pixels that would be one pixel there.
 */
#pragma once

#include "picture/tone/cells.h"
#include "picture/tone/visibility.h"

struct square {
    light small;  /* the light of that one pixel */
    float wanted; /* how visible that would be */
    float seen;   /* how visible the square's own pixels are, on average */
    float x, y;   /* the centre of what is seen, from -1/2 to 1/2 across the square */
};

/* Working space for one thread. All of its arrays are for one row, or are sums over rows. */
struct square_meter {
    const struct cells *cells;
    const struct visibility *visibility;
    int side;                     /* of a square, in pixels */
    int most;                     /* squares at a time */
    struct cell_row fine, coarse; /* cells of this picture, and of the small one */
    float *amounts, *amount_sums, *cell_sums;
    float *seen, *seen_sums, *seen_moments;
    light *coarse_lights;
};

struct square_meter square_meter_make(const struct cells *cells,
                                      const struct visibility *visibility, int side,
                                      struct arena *arena);
uint64_t square_meter_bytes(const struct look *look, int side);

/* Measures up to `most` squares of a row. */
void squares_measure(struct square_meter *meter, int first, int row, int count,
                     struct square *squares);
