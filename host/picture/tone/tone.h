/*
 * From the light that falls on pixels to their colours, a run of pixels at a time. The curves are
 * those of flam3. plain_tone.h has the same for one pixel, written plainly.
 */
#pragma once

#include "model/scene/look.h"

/* Red, green and blue, premultiplied by the fourth element, which is the amount of light. */
typedef float light __attribute__((vector_size(16)));

enum { AMOUNT = 3, TONE_RUN = 64, MOST_SAMPLES_A_PIXEL = 4 };

/* The brightest level that flam3 writes: it scales colours by 256 and clips them at 255. */
#define CLIPPING (255.0F / 256)

/* Up to TONE_RUN pixels of a row, and the place of the first in the whole picture. */
struct pixel_run {
    const light *lights; /* always TONE_RUN of them */
    uint32_t x, y, count;
};

/* Writes sRGB, with `look_samples` numbers a pixel. Alpha is not premultiplied. */
void tone_run(const struct look *look, struct pixel_run run, uint16_t *samples);

/* The same as floats in linear light. Highlights are neither faded to white nor clipped. */
void tone_run_linear(const struct look *look, struct pixel_run run, float *samples);
