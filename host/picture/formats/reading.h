/* What read.c shares with the readers of the two formats. */
#pragma once

#include "picture/formats/read.h"

/* One pass over a file. A reader fills in what is not NULL, if the file has it. */
struct reading {
    const char *path;
    int descriptor;
    int failure; /* the errno of a read that failed, or 0. It overrules the reader's error */
    struct text *description, *profile;
    struct gray_picture *picture;
    size_t most_pixels;
};

bool read_tiff(struct reading *reading, struct error *error);
bool read_png(struct reading *reading, struct error *error);

/* Makes room for the picture's pixels, unless they are too many. */
bool reading_make_pixels(const struct reading *reading, uint32_t width, uint32_t height,
                         struct error *error);
