/* The files that a histogram is written to, all fed by one pass over its strips. */
#pragma once

#include "histogram/cwh.h"
#include "histogram/figures.h"
#include "histogram/npy.h"
#include "image/png_writer.h"
#include "image/profile.h"
#include "image/tiff_writer.h"

enum format { FORMAT_TIFF, FORMAT_PNG, FORMAT_NPY, FORMAT_CWH, FORMAT_UNKNOWN };

struct targets {
    const char *const *paths;
    size_t count;
    const char *thumbnail;      /* a small PNG, or NULL */
    struct figures *figures;    /* to be added up, or NULL */
    const char *picture_recipe; /* what pictures carry, if that is not the histogram's own recipe */
};

struct output {
    enum format format;
    struct tiff_writer tiff;
    struct png_writer png;
    struct npy_writer npy;
    struct cwh_writer cwh;
};

/* Empty when zeroed. */
struct outputs {
    struct record record;
    const char *picture_recipe;
    struct figures *figures;
    struct output *files;
    size_t count;
    struct profile profile;
    struct darkroom *darkroom; /* if any of them is a picture */
};

enum format format_of(const char *path);
bool targets_have_format(const struct targets *targets, enum format format);
bool targets_have_picture(const struct targets *targets);

/* Whether they could all be written, found before any work is done. */
bool targets_check(const struct targets *targets, const struct look *look, struct error *error);

/* The most memory that writing them will need. */
uint64_t targets_bytes(const struct targets *targets, const struct look *look,
                       uint64_t strip_bytes);

/* Give them every strip in order, and commit. Discard them in any case. */
bool outputs_open(struct outputs *outputs, const struct targets *targets,
                  const struct record *record, const struct look *look, struct exposure exposure,
                  struct error *error);

/* Frees the strip. */
bool outputs_take(struct outputs *outputs, struct strip *strip, struct error *error);
bool outputs_commit(struct outputs *outputs, struct error *error);
void outputs_discard(struct outputs *outputs);
