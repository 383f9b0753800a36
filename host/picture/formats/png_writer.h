/* Writes a picture as an 8-bit PNG, at full size or as a thumbnail. */
#pragma once

#include "picture/tone/rows.h"

/* The keyword of the text that holds the scene. */
#define PNG_RECIPE_KEYWORD "Description"

/*
 * Opens a writer, or returns NULL on an error. Each pixel written is the mean of `shrink` by
 * `shrink` pixels of the picture. No recipe is stored if the picture's is NULL.
 */
struct writer *png_writer_open(const char *path, const struct picture *picture, uint32_t shrink,
                               struct error *error);

/* Returns the writer's peak memory. */
uint64_t png_writer_bytes(const struct look *look);
