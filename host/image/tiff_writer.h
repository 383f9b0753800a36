/* Writes a picture as a TIFF in strips, which are compressed on all cores. */
#pragma once

#include "base/file.h"
#include "image/darkroom.h"

/* The first line of the description, by which a TIFF is known to carry its scene. */
#define RECIPE_HEADING "# chaoswalk scene\n"

struct tiff_writer {
    struct arena arena;
    struct draft draft;
    struct tiff *tiff;
    const struct look *look;
    size_t row_samples;
    uint32_t strip_rows;
    struct packed_strip *packed;
    struct packer *packers; /* one a thread */
    unsigned threads;
};

/* The writer must not move. Give it all rows in order, and finish. Discard it in any case. */
bool tiff_begin(struct tiff_writer *writer, const char *path, const struct look *look,
                const struct text *profile, const char *recipe, struct error *error);
bool tiff_write(struct tiff_writer *writer, const struct rows *rows, struct error *error);

/* Leaves the draft ready to be committed. */
bool tiff_finish(struct tiff_writer *writer, struct error *error);
void tiff_discard(struct tiff_writer *writer);
