/* NumPy's .npy files of two dimensions. */
#pragma once

#include "base/file.h"
#include "model/scene/look.h"
#include "picture/histogram/strip.h"

/* Which pixels' hits are written, and as what. */
struct npy_plan {
    struct rectangle part;
    uint32_t supersample; /* a pixel is so many cells each way */
    bool weighted;        /* float64 of each sum times `hit_scale`; else the sums, as uint64 */
    double hit_scale;
};

/* Empty when zeroed. */
struct npy_writer {
    struct draft draft;
    struct npy_plan plan;
    uint64_t *counts; /* the row of pixels that is being summed */
    double *hits;     /* used instead if it is weighted, as sums of weights could overflow */
};

/* Give it every strip in order, then commit the draft. Discard it in any case. */
bool npy_begin(struct npy_writer *writer, const char *path, const struct npy_plan *plan,
               struct error *error);
bool npy_write(struct npy_writer *writer, const struct strip *strip, struct error *error);
void npy_discard(struct npy_writer *writer);

/* Writes an array of float64. Each row of `values` begins `stride` numbers after the last. */
bool npy_save(const char *path, const double *values, size_t stride, uint32_t width,
              uint32_t height, struct error *error);

/*
 * Reads booleans, integers or floats, in either order of bytes and of axes. The caller frees the
 * values.
 */
bool npy_parse(const struct text *file, double **values, uint32_t *width, uint32_t *height,
               struct error *error);
