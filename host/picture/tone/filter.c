#include "picture/tone/filter.h"

#include "picture/tone/quick_math.h"

static const double SUPPORT[] = {
    [FILTER_BOX] = 0.5,      [FILTER_TRIANGLE] = 1,        [FILTER_HERMITE] = 1,
    [FILTER_GAUSSIAN] = 1.5, [FILTER_QUADRATIC] = 1.5,     [FILTER_BSPLINE] = 2,
    [FILTER_MITCHELL] = 2,   [FILTER_CATMULL_ROM] = 2,     [FILTER_BLACKMAN] = 1,
    [FILTER_HANN] = 1,       [FILTER_HAMMING] = 1,         [FILTER_LANCZOS2] = 2,
    [FILTER_LANCZOS3] = 3,   [FILTER_MITCHELL_SMOOTH] = 2, [FILTER_SINEPOW5] = 1,
    [FILTER_SINEPOW10] = 1,  [FILTER_SINEPOW15] = 1,
};

static double sinc(double t)
{
    return t == 0 ? 1 : sin(M_PI * t) / (M_PI * t);
}

/* Mitchell and Netravali's family. */
static double cubic(double t, double b, double c)
{
    if (t < 1)
        return (((12 - 9 * b - 6 * c) * t + (12 * b + 6 * c - 18)) * t * t + 6 - 2 * b) / 6;
    return t < 2 ? ((((-b - 6 * c) * t + 6 * b + 30 * c) * t - 12 * b - 48 * c) * t + 8 * b +
                    24 * c) /
                       6
                 : 0;
}

/* JWildfire's family: a disc with a soft rim. */
static double sine_power(double t, double power)
{
    const double cosine = 4 * pow(t, power / M_LN10) - 1;
    return cosine < 1 ? acos(cosine) / M_PI : 0;
}

static double weight_at(enum filter_shape shape, double t)
{
    switch (shape) {
    case FILTER_BOX:
        return t <= 0.5;
    case FILTER_TRIANGLE:
        return fmax(1 - t, 0);
    case FILTER_HERMITE:
        return t < 1 ? (2 * t - 3) * t * t + 1 : 0;
    case FILTER_GAUSSIAN:
        return exp(-2 * t * t);
    case FILTER_QUADRATIC:
        return t < 0.5 ? 0.75 - t * t : t < 1.5 ? (t - 1.5) * (t - 1.5) / 2 : 0;
    case FILTER_BSPLINE:
        return cubic(t, 1, 0);
    case FILTER_MITCHELL:
        return cubic(t, 1.0 / 3, 1.0 / 3);
    case FILTER_MITCHELL_SMOOTH:
        return cubic(t, 0.42, 0.29);
    case FILTER_SINEPOW5:
    case FILTER_SINEPOW10:
    case FILTER_SINEPOW15:
        return sine_power(t, 5 + 5 * (shape - FILTER_SINEPOW5));
    case FILTER_CATMULL_ROM:
        return cubic(t, 0, 0.5);
    case FILTER_BLACKMAN:
        return sinc(t) * (0.42 + 0.5 * cos(M_PI * t) + 0.08 * cos(2 * M_PI * t));
    case FILTER_HANN:
        return sinc(t) * (0.5 + 0.5 * cos(M_PI * t));
    case FILTER_HAMMING:
        return sinc(t) * (0.54 + 0.46 * cos(M_PI * t));
    default:
        return t < SUPPORT[shape] ? sinc(t) * sinc(t / SUPPORT[shape]) * sinc(t / SUPPORT[shape])
                                  : 0;
    }
}

/* Returns how many cells a filter covers: an odd number exactly if the supersampling is odd. */
static int cells_reached(const struct look *look, enum filter_shape shape, double width)
{
    const int cells = (int)look->supersample;
    const int reached = (int)(2 * SUPPORT[shape] * (cells * width)) + 1;
    return reached + ((reached ^ cells) & 1);
}

int filter_margin(const struct look *look)
{
    const int reached = MAX(cells_reached(look, look->filter, look->filter_width),
                            cells_reached(look, FILTER_GAUSSIAN, look->light_filter_width));
    return MAX(reached - (int)look->supersample, 0) / 2;
}

/* Returns the weights along a row of `taps` cells. */
static float *weights_in_line(const struct look *look, enum filter_shape shape, double width,
                              int taps, struct arena *arena)
{
    const int cells = (int)look->supersample, reached = cells_reached(look, shape, width);
    const int margin = (taps - cells) / 2;
    const double scale = cells * width;
    float *weights = ARENA_NEW(arena, float, (size_t)taps), total = 0;
    for (int k = (taps - reached) / 2; scale > 0 && k < (taps + reached) / 2; k++)
        total += weights[k] = (float)weight_at(shape, fabs(k - (taps - 1) / 2.0) / scale);
    /* If the filter is too narrow to reach any cell's centre, use the mean of the pixel's cells. */
    for (int k = 0; k < taps; k++)
        weights[k] = total > 1e-20F                      ? weights[k] / total
                     : k >= margin && k < margin + cells ? 1 / (float)cells
                                                         : 0;
    return weights;
}

/* The weight of cell k of the square, by its distance from the middle. */
static double weight_by_distance(const struct look *look, int taps, int k)
{
    const double middle = (taps - 1) / 2.0, across = fabs(k % taps - middle),
                 down = fabs((k - k % taps) / (double)taps - middle);
    if (2 * fmax(across, down) > cells_reached(look, look->filter, look->filter_width))
        return 0;
    return weight_at(look->filter, hypot(across, down) / (look->supersample * look->filter_width));
}

static light *weights_in_square(const struct look *look, const float *line, int taps,
                                struct arena *arena)
{
    const float *bell =
        weights_in_line(look, FILTER_GAUSSIAN, look->light_filter_width, taps, arena);
    light *square = ARENA_NEW(arena, light, (size_t)(taps * taps));
    double total = 0;
    for (int k = 0; look->filter_round && look->filter_width > 0 && k < taps * taps; k++)
        total += weight_by_distance(look, taps, k);
    for (int k = 0; k < taps * taps; k++) {
        const float weight = total > 1e-20 ? (float)(weight_by_distance(look, taps, k) / total)
                                           : line[k / taps] * line[k % taps];
        square[k] =
            (light){weight, weight, weight,
                    look->light_filter_width > 0 ? bell[k / taps] * bell[k % taps] : weight};
    }
    return square;
}

struct filter filter_make(const struct look *look, struct arena *arena)
{
    const int cells = (int)look->supersample, margin = filter_margin(look),
              taps = cells + 2 * margin;
    const float *line = weights_in_line(look, look->filter, look->filter_width, taps, arena);
    const bool in_two_passes = !look->filter_round && look->light_filter_width == 0;
    return (struct filter){line, taps, cells, margin,
                           in_two_passes ? NULL : weights_in_square(look, line, taps, arena)};
}

/*
 * Filters vertically, from row `first` into one line. Adding two rows at a time halves the loads
 * and stores of that line.
 */
static void filter_down(const struct filter *filter, const light *first, ptrdiff_t stride,
                        int width, float *restrict sum)
{
    const int odd = filter->taps % 2;
    for (int i = 0; i < 4 * width; i++)
        sum[i] = odd ? ((const float *)first)[i] * filter->weights[0] : 0;
    for (int k = odd; k < filter->taps; k += 2) {
        const float *upper = (const float *)(first + k * stride), *lower = upper + 4 * stride;
        const float upper_weight = filter->weights[k], lower_weight = filter->weights[k + 1];
        for (int i = 0; i < 4 * width; i++)
            sum[i] += upper[i] * upper_weight + lower[i] * lower_weight;
    }
}

static void filter_across(const struct filter *filter, const light *line, int width,
                          light *restrict pixels)
{
    const ptrdiff_t step = filter->step;
    for (int k = 0; k < filter->taps; k++) {
        const float weight = filter->weights[k];
        for (int x = 0; x < width; x++)
            pixels[x] += line[x * step + k] * weight;
    }
}

VECTORISED static void filter_rows(const struct filter *filter, const struct light_grid *cells,
                                   light *line, const struct light_grid *pixels)
{
    for (ptrdiff_t y = 0; y < pixels->height; y++) {
        filter_down(filter, cells->lights + y * filter->step * cells->stride, cells->stride,
                    cells->width, (float *)line);
        filter_across(filter, line, pixels->width, pixels->lights + y * pixels->stride);
    }
}

/* A negative sum is no light. */
VECTORISED static void filter_squares(const struct filter *filter, const struct light_grid *cells,
                                      const struct light_grid *pixels)
{
    for (ptrdiff_t y = 0; y < pixels->height; y++) {
        for (ptrdiff_t x = 0; x < pixels->width; x++) {
            const light *row = cells->lights + (y * cells->stride + x) * filter->step,
                        *weight = filter->square;
            light sum = {0};
            for (int down = 0; down < filter->taps; down++, row += cells->stride)
                for (int across = 0; across < filter->taps; across++)
                    sum += row[across] * *weight++;
            for (int c = 0; c < 4; c++)
                pixels->lights[y * pixels->stride + x][c] += MAX(sum[c], 0.0F);
        }
    }
}

void filter_apply(const struct filter *filter, const struct light_grid *cells, light *line,
                  const struct light_grid *pixels)
{
    if (filter->square)
        filter_squares(filter, cells, pixels);
    else
        filter_rows(filter, cells, line, pixels);
}
