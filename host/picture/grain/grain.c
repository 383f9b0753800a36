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
        .exposure = exposing->exposure};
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

double grain_of_pair(const struct small_histogram *first, const struct small_histogram *second,
                     const struct exposing *exposing)
{
    const struct look look = look_of_small_histogram(exposing->look, first);
    const size_t colors = look_samples(&look), count = colors * look.width * look.height;
    if (!count)
        return 0;
    uint16_t *a = develop(first, false, &look, exposing),
             *b = develop(second, false, &look, exposing),
             *ground = develop(first, true, &look, exposing);
    double squares = 0, lit = 0;
    for (size_t pixel = 0; pixel < count; pixel += colors) {
        double square = 0;
        bool is_lit = false;
        for (size_t k = pixel; k < pixel + colors; k++) {
            square += (double)(a[k] - b[k]) * (a[k] - b[k]);
            is_lit = is_lit || abs(a[k] + b[k] - 2 * ground[k]) >= 2 * LEVEL;
        }
        squares += is_lit ? square : 0;
        lit += is_lit ? (double)colors : 0;
    }
    free(a);
    free(b);
    free(ground);
    /* The variance of a difference is twice that of either picture. */
    return lit > 0 ? sqrt(squares / lit / 2) / LEVEL : 0;
}
