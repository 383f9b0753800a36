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
    char separator;            /* a comma, a semicolon or a tab: whichever the first line has */
};

/* The text must be normalised. Free the table whether or not this succeeds. */
bool csv_parse(struct csv *csv, const char *text, const char *origin, struct error *error);
void csv_free(struct csv *csv);
