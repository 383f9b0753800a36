/*
 * What can be read back from TIFFs and PNGs. A file that is damaged is bad input; one that the
 * system fails to read is not, and the error says so.
 */
#pragma once

#include <stdint.h>

#include "base/text.h"

/* These append the picture's recipe or its ICC profile to the text. */
bool picture_read_recipe(const char *path, struct text *recipe, struct error *error);
bool picture_read_profile(const char *path, struct text *profile, struct error *error);

/* A pixel's mean level as it is stored, not premultiplied, and its alpha. Both are from 0 to 1. */
struct gray_pixel {
    float level, alpha;
};

struct gray_picture {
    uint32_t width, height;
    struct gray_pixel *pixels; /* by rows from the top; the caller frees them in any case */
};

bool picture_read_gray(const char *path, size_t most_pixels, struct gray_picture *picture,
                       struct error *error);

static inline bool is_tiff_path(const char *path)
{
    return has_extension(path, ".tif") || has_extension(path, ".tiff");
}

static inline bool is_picture_path(const char *path)
{
    return is_tiff_path(path) || has_extension(path, ".png");
}
