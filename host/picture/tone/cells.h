/* Holds the strips of a histogram that are being developed, and turns their hits into light. */
#pragma once

#include "picture/histogram/strip.h"
#include "picture/tone/exposure.h"
#include "picture/tone/hit_ratios.h"
#include "picture/tone/region.h"
#include "picture/tone/tone.h"

/* What the developer must know about a histogram to interpret its sums. */
struct histogram_info {
    struct canvas canvas;
    unsigned channels;
    double hit_scale; /* hits per unit of a cell's first sum; 1 unless hits are weighted */
    double hit_mass;  /* the share of the measure that one hit stands for */
    struct exposure exposure;
    struct hit_ratios hit_ratios;
};

struct cells {
    const struct look *look;
    struct histogram_info info;
    struct strip *strips; /* by index; only those from `released` to `arrived` have tiles */
    uint32_t arrived, released;

    /*
     * A non-empty cell's amount of light is `brightness` * (ln(1 + hits * `density`) + `excess`).
     * `excess` is 0 except in deep zooms, where the true density would overflow a float.
     */
    float brightness, density, excess;
    float faint;         /* and this, over one more than its hits */
    light (*palette)[2]; /* each entry, and the step from it to the next */
};

void cells_open(struct cells *cells, const struct look *look, const struct histogram_info *info,
                struct arena *arena);

/* Takes ownership of the next strip, and zeroes the caller's struct. */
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
    float *sums; /* `channels` numbers for each cell, all multiplied by `hit_scale` */
};

struct cell_row cell_row_make(int most_cells, struct arena *arena);

/* Reads `width` cells of row y. Returns false, and leaves zeros, if all their tiles are empty. */
bool cells_read(const struct cells *cells, int left, int y, int width, struct cell_row *row);

/* Converts numbers of hits to amounts of light. */
void cells_amounts(const struct cells *cells, const float *hits, int count, float *amounts);

/* Computes the colour and amount of light of each cell of the row. */
void cells_light(const struct cells *cells, const struct cell_row *row, light *lights);
