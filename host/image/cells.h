/* The part of a histogram that is being developed, read as the hits and the light of its cells. */
#pragma once

#include "histogram/strip.h"
#include "image/region.h"
#include "image/tone.h"
#include "plan/exposure.h"

/* A histogram, and what its sums stand for. */
struct negative {
    struct canvas canvas;
    unsigned channels;
    double hit_scale; /* the hits that one unit of a cell's first sum stands for */
    double hit_mass;  /* the share of the measure that one hit stands for */
    struct exposure exposure;
};

struct cells {
    const struct look *look;
    struct negative negative;
    struct strip *strips; /* by index; only those from `released` to `arrived` have tiles */
    uint32_t arrived, released;

    /* A cell with hits has the amount `brightness` * (ln(1 + hits * `density`) + `excess`). */
    float brightness, density, excess;
    light (*palette)[2]; /* each entry, and the step from it to the next */
};

void cells_open(struct cells *cells, const struct look *look, const struct negative *negative,
                struct arena *arena);

/* Takes over the next strip, and zeroes the caller's. */
void cells_take(struct cells *cells, struct strip *strip);

/* Frees the strips that lie wholly above this row. */
void cells_release_above(struct cells *cells, int row);

/* Whether all strips that the region needs have come. */
bool cells_have_arrived(const struct cells *cells, struct region region);

/* Whether all tiles under the region are empty. */
bool cells_are_empty(const struct cells *cells, struct region region);

/* Some cells of a row, as floats. */
struct cell_row {
    int width;
    float *hits;
    float *sums; /* `channels` for each cell, all scaled as the hits are */
};

struct cell_row cell_row_make(int most_cells, struct arena *arena);

/* Returns false, and leaves zeros, if the cells' tiles are empty. */
bool cells_read(const struct cells *cells, int left, int y, int width, struct cell_row *row);

/* The amounts of light of cells with so many hits. */
void cells_amounts(const struct cells *cells, const float *hits, int count, float *amounts);

/* The light of each cell of the row. */
void cells_light(const struct cells *cells, const struct cell_row *row, light *lights);
