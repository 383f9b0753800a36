/* What can be read back from pictures. */
#pragma once

#include <stdint.h>

#include "base/text.h"

/* Each appends to the text. */
bool tiff_read_recipe(const char *path, struct text *recipe, struct error *error);
bool tiff_read_profile(const char *path, struct text *profile, struct error *error);

/* The gray levels of a PNG or a TIFF as they are stored, from 0 to 255. The caller frees them. */
bool picture_read_gray(const char *path, size_t most_pixels, double **levels, uint32_t *width,
                       uint32_t *height, struct error *error);

static inline bool is_tiff_path(const char *path)
{
    return has_extension(path, ".tif") || has_extension(path, ".tiff");
}
