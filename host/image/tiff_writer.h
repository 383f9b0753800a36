/* Writes a picture as a TIFF in strips, which are compressed on all cores. */
#pragma once

#include "image/rows.h"

/* NULL on an error. */
struct writer *tiff_writer_open(const char *path, const struct picture *picture,
                                struct error *error);

/* The most memory that it will need. */
uint64_t tiff_writer_bytes(const struct look *look);
