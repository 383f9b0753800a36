#include "picture/tone/spreads.h"

#include <stdlib.h>

#include "picture/tone/quick_math.h"

enum {
    EXACT_HITS = 100, /* up to here each count of hits has its own spread */
    GUESSES = 1 << 15
};

static double widest_width(const struct look *look)
{
    return look->supersample * look->smooth + 1;
}

static double narrowest_width(const struct look *look)
{
    return look->supersample * look->smooth_least + 1;
}

static int radius_of(double width)
{
    return (int)ceil(width) - 1;
}

/* Returns the width, in cells, of the spread with this index. */
static double width_of_step(const struct look *look, size_t step)
{
    const double hits =
        step < EXACT_HITS ? (double)step + 1
                          : EXACT_HITS + 1 + pow((double)step - EXACT_HITS, 1 / look->smooth_curve);
    return fmax(narrowest_width(look), widest_width(look) / pow(hits, look->smooth_curve));
}

static size_t count_steps(const struct look *look)
{
    if (widest_width(look) == narrowest_width(look))
        return 0;
    size_t last = 0;
    while (width_of_step(look, last) > narrowest_width(look))
        last++;
    return last + 1;
}

/*
 * Returns the index of the spread for so many hits. With even supersampling the hits are counted in
 * a square one cell wider than a pixel, so they are scaled down to match.
 */
static double step_of_hits(const struct look *look, float hits_around)
{
    const double cells = look->supersample, even = look->supersample % 2 ? 1 : cells / (cells + 1);
    const double hits = hits_around * (even * even);
    return hits <= EXACT_HITS ? ceil(hits) - 1
                              : EXACT_HITS + pow(hits - EXACT_HITS, look->smooth_curve);
}

/* Inverts `step_of_hits` by bisection on the bits, which sort as positive floats do. */
static float least_hits_for(const struct look *look, size_t step)
{
    int32_t too_few = 0, enough = signed_bits_of(INFINITY);
    while (enough - too_few > 1) {
        const int32_t middle = too_few + (enough - too_few) / 2;
        if (step_of_hits(look, float_of_signed(middle)) >= (double)step)
            enough = middle;
        else
            too_few = middle;
    }
    return float_of_signed(enough);
}

static double bell(int j, int k, double width)
{
    const double square = (j * j + k * k) / (width * width);
    return square <= 1 ? exp(-4.5 * square) : 0;
}

/*
 * Returns a Gaussian kernel, which the caller frees. Its outermost ring counts towards the
 * normalising total but is not stored, so a little light is lost. flam3 does the same, and flames'
 * authors have set their brightness to suit.
 */
static float *bell_weights(double width, int reach)
{
    const int radius = radius_of(width), side = 2 * radius + 1, rim = MIN((int)width, reach);
    float *weights = NEW(float, ((size_t)side * (size_t)side));
    double total = 0;
    for (int j = -rim; j <= rim; j++)
        for (int k = -rim; k <= rim; k++)
            total += bell(j, k, width);
    for (int j = 0; j < side; j++)
        for (int k = 0; k < side; k++)
            weights[j * side + k] = (float)(bell(j - radius, k - radius, width) / total);
    return weights;
}

static int floor_divide(int a, int b)
{
    return (a - (a % b + b) % b) / b;
}

/*
 * Filters the rows of a stamp for a cell that lies `phase` cells into its pixel, and transposes
 * it. Done twice, that filters both ways. The caller frees the weights.
 */
static struct stamp filter_stamp_rows(struct stamp stamp, const struct filter *filter, int phase)
{
    const int start = phase + stamp.left + filter->margin;
    const int first = floor_divide(start - filter->taps, filter->step) + 1;
    const int count = floor_divide(start + stamp.width - 1, filter->step) + 1 - first;
    float *weights = NEW(float, ((size_t)count * (size_t)stamp.height));
    for (int pixel = 0; pixel < count; pixel++) {
        const int first_tap = start - (first + pixel) * filter->step;
        for (int y = 0; y < stamp.height; y++) {
            double sum = 0;
            for (int x = MAX(-first_tap, 0); x < MIN(stamp.width, filter->taps - first_tap); x++)
                sum += (double)stamp.weights[y * stamp.width + x] * filter->weights[first_tap + x];
            weights[pixel * stamp.height + y] = (float)sum;
        }
    }
    return (struct stamp){stamp.top, first, stamp.height, count, weights};
}

static const struct stamp *stamps_on_pixels(struct stamp on_cells, const struct filter *filter,
                                            struct arena *arena)
{
    const int cells = filter->step;
    struct stamp *stamps = ARENA_NEW(arena, struct stamp, ((size_t)cells * (size_t)cells));
    for (int x = 0; x < cells; x++) {
        const struct stamp half_done = filter_stamp_rows(on_cells, filter, x);
        for (int y = 0; y < cells; y++) {
            stamps[y * cells + x] = filter_stamp_rows(half_done, filter, y);
            arena_adopt(arena, (void *)stamps[y * cells + x].weights);
        }
        free((void *)half_done.weights);
    }
    return stamps;
}

static struct spread make_spread(const struct look *look, const struct filter *filter, size_t step,
                                 struct arena *arena)
{
    const double width = width_of_step(look, step);
    const int radius = radius_of(width), side = 2 * radius + 1;
    float *weights = bell_weights(width, radius_of(widest_width(look)));
    const struct stamp on_cells = {-radius, -radius, side, side, weights};
    struct spread spread = {.least_hits = least_hits_for(look, step),
                            .on_pixels =
                                !filter->square && side + filter->taps - 1 < side * filter->step};
    if (spread.on_pixels) {
        spread.stamps = stamps_on_pixels(on_cells, filter, arena);
        free(weights);
    } else {
        spread.stamps = memcpy(ARENA_NEW(arena, struct stamp, 1), &on_cells, sizeof on_cells);
        arena_adopt(arena, weights);
    }
    return spread;
}

struct spreads spreads_make(const struct look *look, const struct filter *filter,
                            struct arena *arena)
{
    const size_t count = count_steps(look);
    if (!count)
        return (struct spreads){0};
    struct spread *all = ARENA_NEW(arena, struct spread, count + 1);
    uint16_t *guesses = ARENA_NEW(arena, uint16_t, GUESSES), step = 0;
    for (size_t k = 0; k < count; k++)
        all[k] = make_spread(look, filter, k, arena);
    all[count].least_hits = NAN;
    for (int32_t upper_half = 0; upper_half < GUESSES; upper_half++) {
        while (float_of_signed(upper_half << 16) >= all[step + 1].least_hits)
            step++;
        guesses[upper_half] = step;
    }
    return (struct spreads){all, count, radius_of(widest_width(look)), (int)look->supersample / 2,
                            guesses};
}

int spreads_margin(const struct look *look)
{
    return count_steps(look) ? radius_of(widest_width(look)) + (int)look->supersample / 2 : 0;
}

uint64_t spreads_bytes(const struct look *look)
{
    const double filter = 2.0 * (filter_margin(look) + (int)look->supersample);
    const size_t count = count_steps(look);
    double weights = 0;
    for (size_t step = 0; step < count; step++)
        weights += (step ? 1 : 3) * pow(2 * width_of_step(look, step) + filter, 2);
    return (uint64_t)weights * sizeof(float) +
           count * look->supersample * look->supersample * 2 * sizeof(struct stamp);
}
