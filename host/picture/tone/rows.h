/* Rows of developed pixels, and the interface of the sinks that take them. */
#pragma once

#include "base/memory.h"
#include "base/text.h"
#include "model/scene/look.h"

/* Rows are handed over in batches of this many. Only the last batch may be shorter. */
enum { ROWS_AT_ONCE = 64 };

/* Rows of the part of the picture that is written. Alpha comes last, and is not premultiplied. */
struct rows {
    uint32_t top, count, width;
    uint16_t *samples; /* `look_samples` for each pixel */
    uint16_t *inks;    /* the same in CMYK if the profile is a press's, or else NULL */
    float *linear;     /* the same in linear light if the depth is 32, or else NULL */
};

/* Allocates a batch of rows. The samples are not zeroed, and `inks` is NULL. */
struct rows *rows_make(const struct look *look, uint32_t top);
void rows_free(struct rows *rows);

/* The most memory that one `struct rows` takes. */
uint64_t rows_bytes(const struct look *look);

/* What a sink must know besides the rows. What it points to outlives the sink. */
struct picture {
    const struct look *look;
    const struct text *profile; /* ICC */
    bool cmyk;
    const char *recipe;
};

/*
 * A sink for a picture, and the first member of each such sink's own struct. It is given all rows
 * from the top, by one thread at a time, and is then committed. Its file does not appear until
 * then. It must be closed whether or not it was committed.
 */
struct row_sink {
    bool (*take)(struct row_sink *sink, const struct rows *rows, struct error *error);
    bool (*commit)(struct row_sink *sink, struct error *error); /* may be NULL */
    void (*close)(struct row_sink *sink);
};

/*
 * The description stored in a picture is this heading, a line with the recipe's version, and the
 * recipe. Version 1 has no version line.
 */
#define RECIPE_HEADING "# chaoswalk scene\n"
#define RECIPE_VERSION_LABEL "# recipe version "
enum { RECIPE_VERSION = 3 };

char *picture_description(const struct picture *picture, struct arena *arena);
