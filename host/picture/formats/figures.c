#include "picture/formats/figures.h"

#include <stdlib.h>

struct figures_sink {
    struct strip_sink sink;
    struct figures *figures;
    struct canvas canvas;
};

static void add_row(struct figures *figures, const struct strip *strip, const struct canvas *canvas,
                    uint32_t row)
{
    double along[FIGURE_ORDER + 1] = {0}, power = 1;
    for (uint32_t x = 0; x < canvas->width; x++) {
        const uint64_t *cell = strip_cell(strip, x, row);
        if (!cell || !*cell)
            continue;
        const double u = (2.0 * x + 1) / canvas->width - 1;
        double term = (double)*cell;
        for (int a = 0; a <= FIGURE_ORDER; a++, term *= u)
            along[a] += term;
        figures->covered++;
    }
    const double v = 1 - (2.0 * (strip->index * TILE + row) + 1) / canvas->height;
    for (int b = 0; b <= FIGURE_ORDER; b++, power *= v)
        for (int a = 0; a <= FIGURE_ORDER; a++)
            figures->sums[a][b] += along[a] * power;
}

static bool add_strip(struct strip_sink *base, struct strip *strip, struct error *error)
{
    const struct figures_sink *sink = (struct figures_sink *)base;
    (void)error;
    for (uint32_t row = 0; row < MIN(TILE, sink->canvas.height - strip->index * TILE); row++)
        add_row(sink->figures, strip, &sink->canvas, row);
    return true;
}

static void close_sink(struct strip_sink *sink)
{
    free(sink);
}

static struct strip_sink *open_sink(const struct target *target, const struct histogram *histogram,
                                    struct error *error)
{
    struct figures_sink *sink = NEW(struct figures_sink, 1);
    (void)error;
    *sink =
        (struct figures_sink){{add_strip, .close = close_sink}, target->context, histogram->canvas};
    return &sink->sink;
}

const struct format FIGURES_FORMAT = {.ignores_crop = true, .open_strips = open_sink};

static double moment(const struct figures *figures, int axis, int order)
{
    return (axis ? figures->sums[0][order] : figures->sums[order][0]) / figures->sums[0][0];
}

double figures_mean(const struct figures *figures, const struct canvas *canvas, int axis)
{
    const double *range = axis ? canvas->view.y : canvas->view.x;
    return range[0] + (moment(figures, axis, 1) + 1) / 2 * (range[1] - range[0]);
}

double figures_variance(const struct figures *figures, const struct canvas *canvas, int axis)
{
    const double *range = axis ? canvas->view.y : canvas->view.x, half = (range[1] - range[0]) / 2;
    const double mean = moment(figures, axis, 1);
    return (moment(figures, axis, 2) - mean * mean) * half * half;
}
