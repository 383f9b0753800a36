/* Writes a picture to memory, as plain rows of red, green, blue and any alpha. */
#pragma once

#include "base/memory_file.h"
#include "picture/tone/rows.h"

struct pixels {
    struct memory_file *samples;
    unsigned least_depth;   /* 8, or 16 to get 16 bits also from a look of 8 */
    struct pixels *next;    /* another copy to make, or NULL */
    uint32_t width, height; /* these are set when the writer opens */
    unsigned channels;      /* 3 or 4, also for a picture in gray */
    unsigned depth;         /* as in a TIFF: 8 is dithered, and 32 is floats of linear light */
};

/* NULL on an error. */
struct writer *pixels_writer_open(struct pixels *pixels, const struct look *look,
                                  struct error *error);

/* The memory that the samples will take. */
uint64_t pixels_bytes(const struct pixels *pixels, const struct look *look);
