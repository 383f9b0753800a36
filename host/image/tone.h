/*
 * From the light that falls on pixels to their colours, a run of pixels at a time. The curves are
 * those of flam3. plain_tone.h has the same for one pixel, written plainly.
 */
#pragma once

#include "scene/look.h"

/* Red, green and blue, each already times the fourth, which is the amount of light. */
typedef float light __attribute__((vector_size(16)));

enum { AMOUNT = 3, TONE_RUN = 64, MOST_SAMPLES_A_PIXEL = 4 };

/* flam3 counts to 256, and clips at 255. */
#define CLIPPING (255.0F / 256)

/* Up to TONE_RUN pixels of a row, and the place of the first in the whole picture. */
struct pixel_run {
    const light *lights; /* always TONE_RUN of them */
    uint32_t x, y, count;
};

/* Writes sRGB, with `look_samples` numbers a pixel. Alpha is not premultiplied. */
void tone_run(const struct look *look, struct pixel_run run, uint16_t *samples);

/* The same in linear light, with nothing done about what is too bright. */
void tone_run_linear(const struct look *look, struct pixel_run run, float *samples);
