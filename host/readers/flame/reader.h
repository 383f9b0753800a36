/*
 * What the parts of the flame reader share. Only the first error is kept, and reading goes on with
 * defaults after it, so callers need not check each step.
 * Reading an attribute marks it, so that those which nothing has read can be named at the end.
 */
#pragma once

#include "model/variation/blend.h"
#include "readers/flame/programs.h"
#include "readers/scene/document.h"

struct flame_reader {
    struct document *document;
    struct xml xml;
    const struct element *flame;
    const struct flame_program *program; /* that wrote the file */
    struct variation_rules rules;        /* with its dialect */
    double layer_gain;   /* the palette is divided by this, so that no layer's colours pass white */
    struct text unknown; /* the variations that we lack */
    unsigned unknown_line;
    struct text ignored; /* what would have changed the picture, or might have */
    bool failed;
    struct error *error;
};

void flame_reject(struct flame_reader *reader, const struct element *element, const char *format,
                  ...) PRINTF_LIKE(3);

/* These add a name to a list, unless it is there. */
void flame_note(struct text *list, const char *name);
void flame_note_ignored(struct flame_reader *reader, const char *name);
void flame_note_unknown(struct flame_reader *reader, const struct element *xform, const char *name);

/* The value of an attribute, or NULL. */
const char *flame_text(const struct element *element, const char *name);
bool flame_text_is(const struct element *element, const char *name, const char *value);

/* Overwrites up to `most` numbers with those of the attribute, and returns how many. */
size_t flame_numbers(struct flame_reader *reader, const struct element *element, const char *name,
                     double *numbers, size_t most);

/* The same for an attribute that should have just `count` numbers. Any other count is named. */
size_t flame_tuple(struct flame_reader *reader, const struct element *element, const char *name,
                   double *numbers, size_t count);
double flame_number(struct flame_reader *reader, const struct element *element, const char *name,
                    double fallback);

/* A number of the <flame> itself. */
double flame_setting(struct flame_reader *reader, const char *name, double fallback);

/* The same, but a number outside the range gives the nearer end, and a warning. */
double flame_setting_within(struct flame_reader *reader, const char *name, double fallback,
                            double least, double most);

static inline bool flame_is_from(const struct flame_reader *reader, enum dialect dialect)
{
    return reader->rules.dialect == dialect;
}
