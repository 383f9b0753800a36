/* NumPy's .npy files of two dimensions. */
#pragma once

#include "base/file.h"
#include "histogram/strip.h"

/* Writes the hits of each pixel, which is `supersample` cells each way. Empty when zeroed. */
struct npy_writer {
    struct draft draft;
    struct canvas canvas;
    uint32_t supersample;
    uint64_t *row;
};

/* Give it every strip in order, then commit the draft. Discard it in any case. */
bool npy_begin(struct npy_writer *writer, const char *path, const struct canvas *canvas,
               uint32_t supersample, struct error *error);
bool npy_write(struct npy_writer *writer, const struct strip *strip, struct error *error);
void npy_discard(struct npy_writer *writer);

bool npy_save(const char *path, const double *values, uint32_t width, uint32_t height,
              struct error *error);

/* Takes booleans, integers and floats, in any order of bytes or axes. Free the values. */
bool npy_parse(const struct text *file, double **values, uint32_t *width, uint32_t *height,
               struct error *error);
