/* Writes a picture to memory, as plain rows of red, green, blue and any alpha. */
#pragma once

#include "base/memory_file.h"
#include "image/rows.h"

struct pixels {
    struct memory_file *samples;
    uint32_t width, height; /* these are set when the writer opens */
    unsigned channels;      /* 3 or 4, also for a picture in gray */
    bool are_floats;        /* of linear light, at depth 32; otherwise the samples have 16 bits */
};

/* NULL on an error. */
struct writer *pixels_writer_open(struct pixels *pixels, const struct look *look,
                                  struct error *error);

/* The memory that the samples will take. */
uint64_t pixels_bytes(const struct look *look);
