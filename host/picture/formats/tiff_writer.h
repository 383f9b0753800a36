/* Writes a picture as a TIFF in strips, which are compressed on all cores. */
#pragma once

#include "picture/tone/rows.h"

/* Opens a writer, or returns NULL on an error. */
struct writer *tiff_writer_open(const char *path, const struct picture *picture,
                                struct error *error);

/* Returns the writer's peak memory. */
uint64_t tiff_writer_bytes(const struct look *look);
