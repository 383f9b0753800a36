/*
 * Under guided sampling a cell's sum tells how many hits unweighted sampling would have put there.
 * The *hit ratio* is how many real hits there are for each of those. Density estimation needs it,
 * since it blurs by the number of hits. It is kept on a coarse grid that covers the canvas.
 */
#pragma once

#include <stdint.h>

#include "model/scene/canvas.h"

enum { MOST_HIT_RATIO_SIDE = 32 };

/* If it is zeroed, the ratio is 1 everywhere. */
struct hit_ratios {
    uint32_t columns, rows;
    const uint8_t *codes; /* by rows from the top; 128 is a ratio of 1, and 4 more is twice that */
};

uint8_t hit_ratio_code(double ratio);

/* The code of the grid's block that holds a cell. */
uint8_t hit_ratios_code_at(const struct hit_ratios *ratios, const struct canvas *canvas, uint32_t x,
                           uint32_t y);

/* Multiplies `count` numbers by the ratios at the cells of row y from `left` on, interpolated. */
void hit_ratios_apply(const struct hit_ratios *ratios, const struct canvas *canvas, int left, int y,
                      int count, float *hits);
