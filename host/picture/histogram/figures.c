#include "picture/histogram/figures.h"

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

void figures_add(struct figures *figures, const struct strip *strip, const struct canvas *canvas)
{
    for (uint32_t row = 0; row < MIN(TILE, canvas->height - strip->index * TILE); row++)
        add_row(figures, strip, canvas, row);
}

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
