/* By Felzenszwalb and Huttenlocher's distance transform: the lower envelope of parabolas. */
#include <math.h>
#include <stdlib.h>

#include "model/theory/distance.h"

/* For each cell, how far up or down the nearest cell of the support is, squared. */
static double *column_distances(const struct field *field)
{
    const size_t width = field->width, cells = field_cells(field);
    double *distance = NEW(double, cells);
    for (size_t i = 0; i < cells; i++)
        distance[i] = field->mass[i] > 0 ? 0 : i < width ? INFINITY : distance[i - width] + 1;
    for (size_t i = cells - width; i--;)
        distance[i] = fmin(distance[i], distance[i + width] + 1);
    for (size_t i = 0; i < cells; i++)
        distance[i] *= distance[i];
    return distance;
}

struct parabola {
    double place, height;
    double from; /* where it becomes the lowest */
};

/* The largest squared distance of a cell of `row` that has mass. */
static double farthest_in_row(const double *heights, const double *row, size_t width,
                              struct parabola *envelope)
{
    size_t count = 0;
    for (size_t x = 0; x < width; x++) {
        struct parabola next = {(double)x, heights[x], -INFINITY};
        for (; count && isfinite(next.height); count--) {
            const struct parabola *last = &envelope[count - 1];
            next.from = (next.height - last->height) / (2 * (next.place - last->place)) +
                        (next.place + last->place) / 2;
            if (next.from > last->from)
                break;
        }
        if (isfinite(next.height))
            envelope[count++] = next;
    }
    double farthest = 0;
    for (size_t x = 0, k = 0; count && x < width; x++) {
        while (k + 1 < count && envelope[k + 1].from < (double)x)
            k++;
        const double across = (double)x - envelope[k].place;
        farthest = row[x] > 0 ? fmax(farthest, across * across + envelope[k].height) : farthest;
    }
    return farthest;
}

static double farthest_from(const struct field *target, const struct field *source)
{
    double *heights = column_distances(target), farthest = 0;
    struct parabola *envelope = NEW(struct parabola, target->width);
    for (size_t row = 0; row < field_cells(target); row += target->width)
        farthest = fmax(
            farthest, farthest_in_row(heights + row, source->mass + row, target->width, envelope));
    free(envelope);
    free(heights);
    return farthest;
}

double hausdorff_distance(const struct field *a, const struct field *b)
{
    return a->cell * sqrt(fmax(farthest_from(a, b), farthest_from(b, a)));
}
