/*
 * The tone curve for one cell or pixel, with the C library's functions. It is the reference for
 * the vectorised code of cells.c and tone.c, and serves where few pixels are needed.
 */
#pragma once

#include "picture/tone/exposure.h"
#include "picture/tone/tone.h"

/* The colour of a gray picture's lines: white on a dark ground, and black on a light one. */
struct color plain_ink(const struct look *look);

/* The background at a pixel of the whole picture. */
struct color plain_ground(const struct look *look, uint32_t x, uint32_t y);

/* The mean colour of the hits in a cell, which must have some. */
struct color plain_cell_color(const struct look *look, const uint64_t *cell, unsigned channels);

/* Returns that amount of light in that colour. Density and gray colourings ignore `color`. */
light plain_light(const struct look *look, struct color color, double amount);

/* The amount of light in a cell. Density is the share of the measure per unit area. */
double plain_amount(const struct look *look, struct exposure exposure, double density);

/* Returns the opacity of an amount of light. It exceeds 1 if the amount does. */
float plain_alpha(const struct look *look, double amount);

/* Red, green, blue and alpha as they are written, from 0 to 1. */
light plain_pixel(const struct look *look, light value, struct color ground);

/* All steps at once: the sRGB colour that a pixel of this density and mean colour shows. */
struct color plain_shown(const struct look *look, struct exposure exposure, double density,
                         struct color color);

/* The factors on a pixel's light, before gamma. */
light plain_balance(const struct look *look);

/* Adds to a colour's HSL saturation. The fourth element is left undefined. */
light plain_shift_saturation(light color, float shift);
