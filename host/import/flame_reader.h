/* What the parts of the flame reader share. As in read/reader.h, the first error sticks. */
#pragma once

#include "import/xml.h"
#include "read/document.h"

struct flame_reader {
    struct document *document;
    struct xml xml;
    const struct element *flame;
    struct text unknown; /* the variations that we lack */
    unsigned unknown_line;
    struct text ignored; /* the attributes that would have changed the picture */
    bool failed;
    struct error *error;
};

void flame_reject(struct flame_reader *reader, const struct element *element, const char *format,
                  ...) PRINTF_LIKE(3);

/* Adds a name to a list, unless it is there. */
void flame_note(struct text *list, const char *name);

/* Overwrites up to `most` numbers with those of the attribute, and returns how many. */
size_t flame_numbers(struct flame_reader *reader, const struct element *element, const char *name,
                     double *numbers, size_t most);
double flame_number(struct flame_reader *reader, const struct element *element, const char *name,
                    double fallback);

/* Each adds to the document. */
void flame_read_maps(struct flame_reader *reader);
void flame_read_variations(struct flame_reader *reader, const struct element *xform,
                           struct node *map);
void flame_read_palette(struct flame_reader *reader, struct node *image);
