/* From a cell's sums to light, and from light to a pixel. The curves are those of flam3. */
#pragma once

#include "plan/exposure.h"

/* Red, green and blue, each already times the fourth, which is how much light there is. */
typedef float light __attribute__((vector_size(16)));

enum { TABLED_COUNTS = 4096, MOST_SAMPLES_A_PIXEL = 4 };

struct tone {
    const struct look *look;
    unsigned channels;
    unsigned colors, samples; /* of a pixel: 1 or 3, and that with alpha */
    struct color ink, background;
    double brightness, density_of_hit;
    float power, slope_at_threshold;
    float light_of_count[TABLED_COUNTS];
};

/* `density_of_hit` is the share of the measure per unit area that one hit in a cell stands for. */
void tone_prepare(struct tone *tone, const struct look *look, unsigned channels,
                  struct exposure exposure, double density_of_hit);

/* These two are for a cell with at least one hit. Colour by density takes that from 0 to 1. */
light tone_color(const struct tone *tone, const uint64_t *cell, float density);
light tone_light(const struct tone *tone, const uint64_t *cell);
void tone_pixel(const struct tone *tone, light value, uint16_t *pixel);

/* A picture in gray has one colour, unless it is to be turned into the user's own RGB. */
static inline unsigned look_colors(const struct look *look)
{
    return look->coloring == COLOR_GRAY && !look->profile ? 1 : 3;
}
