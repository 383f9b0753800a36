#include "image/smoothing.h"

#include <math.h>

/* Up to so many hits each count has its own spread; beyond, the steps grow. */
enum { EXACT_HITS = 100 };

static double bell(int j, int k, double width)
{
    const double square = (j * j + k * k) / (width * width);
    return square <= 1 ? exp(-4.5 * square) : 0;
}

/* The rim counts in the total but gets nothing. Flames are exposed for the light so lost. */
static struct spread make_spread(double width, int reach, struct arena *arena)
{
    const int radius = (int)ceil(width) - 1, side = 2 * radius + 1, rim = MIN((int)width, reach);
    float *weights = ARENA_NEW(arena, float, ((size_t)side * (size_t)side));
    double total = 0;
    for (int j = -rim; j <= rim; j++)
        for (int k = -rim; k <= rim; k++)
            total += bell(j, k, width);
    for (int j = 0; j < side; j++)
        for (int k = 0; k < side; k++)
            weights[j * side + k] = (float)(bell(j - radius, k - radius, width) / total);
    return (struct spread){weights, radius};
}

struct smoothing smoothing_make(const struct look *look, struct arena *arena)
{
    const double cells = look->supersample, widest = cells * look->smooth + 1,
                 narrowest = cells * look->smooth_least + 1;
    if (widest == narrowest)
        return (struct smoothing){0};
    const int reach = (int)ceil(widest) - 1;
    LIST(struct spread) spreads = {0};
    for (double width = widest; width > narrowest;) {
        const double step = (double)spreads.count;
        const double hits = step < EXACT_HITS
                                ? step + 1
                                : EXACT_HITS + 1 + pow(step - EXACT_HITS, 1 / look->smooth_curve);
        width = fmax(narrowest, widest / pow(hits, look->smooth_curve));
        APPEND(spreads, make_spread(width, reach, arena));
    }
    const double even = look->supersample % 2 ? 1 : cells / (cells + 1);
    return (struct smoothing){arena_adopt(arena, spreads.items), spreads.count, reach,
                              (int)look->supersample / 2,        even * even,   look->smooth_curve};
}

const struct spread *smoothing_spread(const struct smoothing *smoothing, uint64_t hits_around)
{
    const double hits = (double)hits_around * smoothing->hit_scale;
    size_t step = smoothing->count - 1;
    if (hits <= EXACT_HITS)
        step = MIN(step, (size_t)ceil(hits) - 1);
    else if (step > EXACT_HITS)
        step = (size_t)fmin((double)step, EXACT_HITS + pow(hits - EXACT_HITS, smoothing->curve));
    return &smoothing->spreads[step];
}
