/* NumPy's .npy files of two dimensions. */
#pragma once

#include "picture/formats/format.h"

/*
 * The hits of each pixel: as uint64, or as float64 if they are weighted. A target's array gets the
 * values and their shape, and no header.
 */
extern const struct format NPY_FORMAT;

/* Writes a part of `values`, whose rows are `stride` numbers apart, to such a target. */
bool npy_save(const struct target *target, const double *values, size_t stride,
              struct rectangle part, struct error *error);

/*
 * Reads booleans, integers or floats, in either order of bytes and of axes. The caller frees the
 * values.
 */
bool npy_parse(const struct text *file, double **values, uint32_t *width, uint32_t *height,
               struct error *error);
