/*
 * A *sketch* is a coarse picture made by a pilot run. Each cell has its share of the measure, and
 * the variance of the weights and colours of its hits. That tells where a render's grain will be.
 */
#pragma once

#include "engine/plan/plan.h"

/* Sums over the hits, each times its weight. Colours are in the units of the histogram's sums. */
struct sketch_cell {
    float mass, mass_square;
    float difference; /* of the masses from two halves of the pilot that are independent */
    float color[3], color_square;
};

struct sketch {
    const struct plan *plan;
    struct canvas canvas;
    float per_cell; /* the side of one of the plan's cells, in its own */
    struct sketch_cell *cells;
    double samples; /* a cell's share of the plan's mass is its mass over these */
};

enum { NOT_IN_VIEW = (1 << 24) - 1 };

/* It has the plan's cells, or if those are more than `most_cells`, about so many. */
struct sketch sketch_make(const struct plan *plan, size_t most_cells);
void sketch_free(struct sketch *sketch);

static inline size_t sketch_size(const struct sketch *sketch)
{
    return (size_t)sketch->canvas.width * sketch->canvas.height;
}

/* The cell for a place among the plan's cells, with y counted upwards; or NOT_IN_VIEW. */
static inline uint32_t sketch_place(const struct sketch *sketch, float x, float y)
{
    const struct canvas *whole = &sketch->plan->canvas, *own = &sketch->canvas;
    if (!(x >= 0 && x < (float)whole->width && y >= 0 && y < (float)whole->height))
        return NOT_IN_VIEW;
    const uint32_t column = (uint32_t)(x * sketch->per_cell),
                   row = (uint32_t)(((float)whole->height - y) * sketch->per_cell);
    return MIN(row, own->height - 1) * own->width + MIN(column, own->width - 1);
}

/* Adds a hit of that weight to one of the two halves, 0 or 1. */
void sketch_add(struct sketch *sketch, uint32_t place, uint32_t tint, float mass, unsigned half);

/*
 * The *worth* of a hit in each cell: how much the cell's pixel changes for each unit of the measure
 * that is added to it, through both its density and its mean colour. The caller frees the result.
 */
float *sketch_worths(const struct sketch *sketch);

/*
 * The squared error, summed over the pixels, of a render of one sample: by plain sampling, and by
 * the sampling that made the sketch, as it is and if its hits were independent. With n samples it
 * is 1 / n of that.
 */
struct variances {
    double plain, own, if_independent;
};
struct variances sketch_variances(const struct sketch *sketch, const float *worths);
