/* Rows of developed pixels, and the interface of everything that writes them. */
#pragma once

#include "base/memory.h"
#include "base/text.h"
#include "scene/look.h"

/* The rows come so many at a time, except for the last. */
enum { ROWS_AT_ONCE = 64 };

/* Rows of the part of the picture that is written. Alpha comes last, and is not premultiplied. */
struct rows {
    uint32_t top, count, width;
    uint16_t *samples; /* `look_samples` for each pixel */
    uint16_t *inks;    /* the same in CMYK if the profile is a press's, or else NULL */
    float *linear;     /* the same in linear light if the depth is 32, or else NULL */
};

/* The samples are not zeroed, and there are no inks yet. */
struct rows *rows_make(const struct look *look, uint32_t top);
void rows_free(struct rows *rows);

/* The most memory that one `struct rows` takes. */
uint64_t rows_bytes(const struct look *look);

/* What a writer must know besides the rows. It all outlives the writer. */
struct picture {
    const struct look *look;
    const struct text *profile; /* ICC */
    bool cmyk;
    const char *recipe;
};

/*
 * A writer begins with this struct. It is given all rows from the top, by one thread at a time,
 * and then committed. Until then nothing of it shows. It is closed in any case.
 */
struct writer {
    bool (*write)(struct writer *writer, const struct rows *rows, struct error *error);
    bool (*commit)(struct writer *writer, struct error *error);
    void (*close)(struct writer *writer);
};

/*
 * A picture's description is this heading, by which it is known to carry its scene, then a line
 * with the version of the recipe, and then the recipe. Version 1 has no such line.
 */
#define RECIPE_HEADING "# chaoswalk scene\n"
#define RECIPE_VERSION_LABEL "# recipe version "
enum { RECIPE_VERSION = 2 };

char *picture_description(const struct picture *picture, struct arena *arena);
