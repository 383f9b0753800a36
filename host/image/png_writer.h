/* Writes a picture as an 8-bit PNG, at full size or as a thumbnail. */
#pragma once

#include "image/rows.h"

/* The keyword of the text that holds the scene. */
#define PNG_RECIPE_KEYWORD "Description"

/*
 * A pixel is the mean of `shrink` by `shrink` of the picture's. A picture whose recipe is NULL
 * carries none. NULL on an error.
 */
struct writer *png_writer_open(const char *path, const struct picture *picture, uint32_t shrink,
                               struct error *error);

/* The most memory that it will need. */
uint64_t png_writer_bytes(const struct look *look);
