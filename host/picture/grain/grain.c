#include "picture/grain/grain.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "picture/tone/developer.h"

enum { LEVEL = 257 }; /* a 255th, in samples of 16 bits */

static struct look look_of_small_histogram(const struct look *whole,
                                           const struct small_histogram *small_histogram)
{
    struct look look = *whole;
    look.width = small_histogram->width / look.supersample;
    look.height = small_histogram->height / look.supersample;
    look.bleed = 0;
    look.crop = (struct rectangle){0};
    look.line_weight = 0;
    look.transparent = false;
    look.profile = NULL;
    look.depth = 16;
    return look;
}

/* Returns all pixels' channels, which the caller frees. With `bare`, of the background alone. */
static uint16_t *develop(const struct small_histogram *small_histogram, bool bare,
                         const struct look *look, const struct exposing *exposing)
{
    const double side = exposing->cell_side;
    const struct histogram_info info = {
        .canvas = {small_histogram->width,
                   small_histogram->height,
                   2,
                   {{0, side * small_histogram->width}, {0, side * small_histogram->height}}},
        .channels = small_histogram->channels,
        .hit_scale = exposing->hit_scale,
        .hit_mass = exposing->hit_mass,
        .exposure = exposing->exposure,
        .hit_ratios = exposing->hit_ratios};
    const size_t row = (size_t)look->width * look_samples(look);
    uint16_t *samples = NEW(uint16_t, (row * look->height));
    struct developer developer;
    developer_open(&developer, look, &info);
    for (uint32_t index = 0; index < canvas_strips(&info.canvas); index++) {
        struct strip strip =
            bare ? strip_make(index, canvas_columns(&info.canvas), small_histogram->channels)
                 : small_histogram_strip(small_histogram, index);
        developer_take(&developer, &strip);
        for (struct rows *rows; (rows = developer_develop(&developer)); rows_free(rows))
            memcpy(samples + rows->top * row, rows->samples, rows->count * row * sizeof *samples);
    }
    developer_close(&developer);
    return samples;
}

static double weight_of_pixel(const struct look *look, const struct exposing *exposing,
                              size_t pixel)
{
    const size_t cells = look->supersample, columns = DIVIDE_UP(look->width * cells, TILE),
                 column = pixel % look->width * cells / TILE,
                 row = pixel / look->width * cells / TILE;
    return exposing->tile_weights ? exposing->tile_weights[row * columns + column] : 1;
}

/* Whether the mean of two pixels differs from the background by a 255th. */
static bool is_lit(const uint16_t *a, const uint16_t *b, const uint16_t *ground, size_t colors)
{
    for (size_t k = 0; k < colors; k++)
        if (abs(a[k] + b[k] - 2 * ground[k]) >= 2 * LEVEL)
            return true;
    return false;
}

static struct difference compare(const uint16_t *a, const uint16_t *b, const uint16_t *ground,
                                 const struct look *look, const struct exposing *exposing)
{
    const size_t colors = look_samples(look), count = (size_t)look->width * look->height;
    double squares = 0, lit = 0, lit_in_a = 0, lit_in_b = 0;
    size_t pixels = 0;
    for (size_t pixel = 0; pixel < count; pixel++, a += colors, b += colors, ground += colors) {
        if (!is_lit(a, b, ground, colors))
            continue;
        const double weight = weight_of_pixel(look, exposing, pixel);
        for (size_t k = 0; k < colors; k++)
            squares += weight * (a[k] - b[k]) * (a[k] - b[k]);
        lit += weight;
        lit_in_a += weight * is_lit(a, a, ground, colors);
        lit_in_b += weight * is_lit(b, b, ground, colors);
        pixels++;
    }
    return (struct difference){lit > 0 ? squares / (lit * (double)colors * LEVEL * LEVEL) : 0,
                               pixels, lit_in_b > 0 ? lit_in_a / lit_in_b : 1};
}

struct difference pictures_differ(const struct small_histogram *first,
                                  const struct small_histogram *second, double second_scale,
                                  const struct exposing *exposing)
{
    const struct look look = look_of_small_histogram(exposing->look, first);
    if (!look.width || !look.height)
        return (struct difference){0};
    struct exposing scaled = *exposing;
    scaled.hit_scale *= second_scale;
    uint16_t *a = develop(first, false, &look, exposing),
             *b = develop(second, false, &look, &scaled),
             *ground = develop(first, true, &look, exposing);
    const struct difference difference = compare(a, b, ground, &look, exposing);
    free(a);
    free(b);
    free(ground);
    return difference;
}
