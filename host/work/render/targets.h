/* What a histogram is to be written to. */
#pragma once

#include "picture/formats/pixels.h"
#include "picture/histogram/figures.h"

enum format { FORMAT_TIFF, FORMAT_PNG, FORMAT_NPY, FORMAT_CWH, FORMAT_UNKNOWN };

struct targets {
    const char *const *paths;
    size_t count;
    const char *thumbnail;      /* a small PNG, or NULL */
    struct figures *figures;    /* to be added up, or NULL */
    const char *picture_recipe; /* what pictures carry, if that is not the histogram's own recipe */
    struct pixels *pixels;      /* the picture in memory, or NULL */
    uint32_t thumbnail_side;    /* the most pixels that it has each way; 0 for the usual */
    uint32_t count_rows;        /* of an .npy, which has one on the line; 0 if that is not known */
    bool are_only_planned;      /* as in a dry run, for which a lack of room is only a warning */
};

enum format format_of(const char *path);
bool targets_have_format(const struct targets *targets, enum format format);
bool targets_have_picture(const struct targets *targets);

/* The cells that a crop needs. The width is 0 if the whole histogram is needed. */
struct rectangle targets_cells_wanted(const struct targets *targets, const struct look *look,
                                      const struct canvas *canvas);

/*
 * Fails unless they can all be written: it tries each path, begins each picture with its real
 * writer, and asks the disks for room. Call it before the work, so that none is wasted.
 */
bool targets_check(const struct targets *targets, const struct look *look, struct error *error);
