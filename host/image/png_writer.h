/* Writes a picture as an 8-bit PNG, at full size or as a thumbnail. */
#pragma once

#include <png.h>

#include "base/file.h"
#include "image/darkroom.h"

struct png_writer {
    struct draft draft;
    png_structp png;
    png_infop info;
    struct error *error; /* of the call in progress */
    const struct look *look;
    uint32_t shrink;
    uint64_t *sums; /* of the pixels that make up each one of the next row */
    uint8_t *row;
};

/*
 * A pixel is the mean of `shrink` by `shrink` of the picture's. The writer must stay where it is.
 * Give it all rows in order, and finish. Discard it in any case.
 */
bool png_begin(struct png_writer *writer, const char *path, const struct look *look,
               const struct text *profile, uint32_t shrink, struct error *error);
bool png_write(struct png_writer *writer, const struct rows *rows, struct error *error);

/* Leaves the draft ready to be committed. */
bool png_finish(struct png_writer *writer, struct error *error);
void png_discard(struct png_writer *writer);
