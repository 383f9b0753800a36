/* A picture in memory, as plain rows of red, green, blue and any alpha, also if it is gray. */
#pragma once

#include "picture/formats/format.h"

/*
 * Both fill the target's array. The first has the look's depth, as a TIFF has: 8 bits are dithered,
 * and 32 are floats of linear light. The second has 16 bits in place of 8.
 */
extern const struct format PIXELS_FORMAT, DEEP_PIXELS_FORMAT;

/* Takes some rows, of which the first is row `top` of `height`. They last only for the call. */
struct row_receiver {
    bool (*receive)(void *context, const struct array *rows, uint32_t top, uint32_t height,
                    struct error *error);
    void *context;
};

/* Hands on the rows of PIXELS_FORMAT, and keeps none. The target's context is a row receiver. */
extern const struct format PIXEL_ROWS_FORMAT;
