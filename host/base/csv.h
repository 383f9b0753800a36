/* CSV, as spreadsheets read and save it. */
#pragma once

#include <jansson.h>

#include "base/memory.h"
#include "base/text.h"

/* Adds one field. Text that a spreadsheet would run as a formula gets an apostrophe in front. */
void csv_add(struct text *out, const char *field, bool first);

/* A string or a number; anything else is an empty field. */
void csv_add_json(struct text *out, const json_t *value, bool first);

struct csv_row {
    char **fields;
    size_t count;
    unsigned line;
};

/* Empty when zeroed. */
struct csv {
    struct arena arena;
    LIST(struct csv_row) rows; /* blank ones are left out */
    char separator;
};

/* The separator that a first line like "sep=;" names, as Excel may write; or NUL. */
char csv_declared_separator(const char *text);

/*
 * Reads up to `most_rows` rows of text that has been through `encoding_normalise`. Free the table
 * whether or not this succeeds.
 */
bool csv_parse(struct csv *csv, const char *text, const char *origin, char separator,
               size_t most_rows, struct error *error);

/* "" beyond the row's last field. */
static inline const char *csv_field(const struct csv_row *row, size_t column)
{
    return column < row->count ? row->fields[column] : "";
}

/* Whether the field has digits and nothing else. */
bool csv_is_digits(const char *field);

void csv_free(struct csv *csv);
