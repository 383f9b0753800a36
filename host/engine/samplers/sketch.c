#include "engine/samplers/sketch.h"

#include <stdlib.h>

#include "base/machine.h"
#include "base/parallel.h"
#include "picture/tone/plain_tone.h"

enum { BLOCK = 8 }; /* the side of the blocks of cells that share a variance of colour */

struct sketch sketch_make(const struct plan *plan, size_t most_cells)
{
    const double cells = (double)plan->canvas.width * plan->canvas.height;
    const double per_cell = fmin(sqrt((double)most_cells / cells), 1);
    struct sketch sketch = {.plan = plan, .canvas = plan->canvas, .per_cell = (float)per_cell};
    struct canvas *canvas = &sketch.canvas;
    const double side = canvas_cell_side(&plan->canvas) / per_cell;
    canvas->width = (uint32_t)ceil(canvas->width * per_cell - 1e-6);
    canvas->height = (uint32_t)ceil(canvas->height * per_cell - 1e-6);
    canvas->view.x[1] = canvas->view.x[0] + canvas->width * side;
    canvas->view.y[0] = canvas->view.y[1] - canvas->height * side;
    sketch.cells = NEW(struct sketch_cell, sketch_size(&sketch));
    return sketch;
}

void sketch_free(struct sketch *sketch)
{
    free(sketch->cells);
    *sketch = (struct sketch){0};
}

void sketch_add(struct sketch *sketch, uint32_t place, uint32_t tint, float mass, unsigned half)
{
    const struct look *look = &sketch->plan->scene->look;
    struct sketch_cell *cell = &sketch->cells[place];
    cell->mass += mass;
    cell->mass_square += mass * mass;
    cell->difference += half ? mass : -mass;
    for (unsigned c = 0; c + 1 < look->channels; c++) {
        const float value =
            look->channels == CHANNELS_TINT ? (float)tint : 255 * look->palette.entry[tint].rgb[c];
        cell->color[c] += mass * value;
        cell->color_square += mass * value * value;
    }
}

static size_t block_of(const struct sketch *sketch, size_t cell)
{
    const size_t width = sketch->canvas.width;
    return cell / width / BLOCK * DIVIDE_UP(width, BLOCK) + cell % width / BLOCK;
}

/*
 * The variance of a hit's colour in each cell, summed over its channels. A cell with few hits says
 * little of their spread, so the cells of a block share one estimate.
 */
static float *color_variances(const struct sketch *sketch)
{
    const size_t count = sketch_size(sketch), blocks = block_of(sketch, count - 1) + 1;
    double *squares = NEW(double, blocks), *freedom = NEW(double, blocks);
    float *variances = NEW(float, count);
    for (size_t k = 0; k < count; k++) {
        const struct sketch_cell *cell = &sketch->cells[k];
        if (cell->mass <= 0)
            continue;
        const double mass = cell->mass;
        double spread = cell->color_square / mass;
        for (int c = 0; c < 3; c++)
            spread -= cell->color[c] / mass * cell->color[c] / mass;
        squares[block_of(sketch, k)] += fmax(spread, 0);
        freedom[block_of(sketch, k)] += fmax(1 - cell->mass_square / (mass * mass), 0);
    }
    for (size_t k = 0; k < count; k++)
        variances[k] = (float)(squares[block_of(sketch, k)] / (freedom[block_of(sketch, k)] + 0.1));
    free(squares);
    free(freedom);
    return variances;
}

struct toning {
    const struct sketch *sketch;
    float *values; /* the colours' variances, which become the worths */
};

/* The pixel that a cell would show at this density, with its mean colour moved by `shift`. */
static struct color shown(const struct sketch *sketch, const struct sketch_cell *cell,
                          double density, double shift)
{
    enum { HITS = 1 << 16 };
    const struct look *look = &sketch->plan->scene->look;
    uint64_t sums[CHANNELS_RGB] = {HITS};
    for (unsigned c = 0; c + 1 < look->channels; c++)
        sums[1 + c] = (uint64_t)(HITS * fmax(cell->color[c] / cell->mass + shift, 0));
    return plain_shown(look, sketch->plan->exposure, density,
                       plain_cell_color(look, sums, look->channels));
}

static double squared_distance(struct color a, struct color b)
{
    double sum = 0;
    for (int c = 0; c < 3; c++)
        sum += (double)(a.rgb[c] - b.rgb[c]) * (a.rgb[c] - b.rgb[c]);
    return sum;
}

/* A hit changes both the density of its cell and its mean colour. */
static float worth_of_cell(const struct sketch *sketch, const struct sketch_cell *cell,
                           double color_variance)
{
    const double STEP = 0.25, side = canvas_cell_side(&sketch->canvas);
    const double share = cell->mass / sketch->samples,
                 density = share * sketch->plan->mass / (side * side);
    const unsigned colors = sketch->plan->scene->look.channels - 1;
    const struct color usual = shown(sketch, cell, density, 0);
    double change = squared_distance(usual, shown(sketch, cell, density * (1 - STEP), 0));
    if (color_variance > 0)
        change += squared_distance(
            usual, shown(sketch, cell, density, STEP * sqrt(color_variance / colors)));
    return (float)fmin(sqrt(change) / STEP / share, 1e15);
}

static void tone_row(void *context, size_t row, unsigned thread)
{
    const struct toning *toning = context;
    const struct sketch *sketch = toning->sketch;
    (void)thread;
    for (size_t k = row * sketch->canvas.width; k < (row + 1) * sketch->canvas.width; k++)
        toning->values[k] = sketch->cells[k].mass > 0
                                ? worth_of_cell(sketch, &sketch->cells[k], toning->values[k])
                                : 0;
}

float *sketch_worths(const struct sketch *sketch)
{
    struct toning toning = {sketch, color_variances(sketch)};
    parallel_for(sketch->canvas.height, machine_cores(), tone_row, &toning);
    return toning.values;
}

/*
 * The two halves are independent, so the square of their difference estimates the variance of their
 * sum. That includes any correlation between the hits of related walkers.
 */
struct variances sketch_variances(const struct sketch *sketch, const float *worths)
{
    struct variances sums = {0};
    for (size_t k = 0; k < sketch_size(sketch); k++) {
        const double difference = sketch->cells[k].difference,
                     square = (double)worths[k] * worths[k] / sketch->samples;
        sums.plain += square * sketch->cells[k].mass;
        sums.if_independent += square * sketch->cells[k].mass_square;
        sums.own += square * difference * difference;
    }
    return sums;
}
