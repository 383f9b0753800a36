/*
 * The table in a sweep's CSV: where its header is, and which columns hold values of the scene. The
 * scene is needed to tell the header from a title, and a column of values from one of remarks.
 */
#pragma once

#include "base/csv.h"
#include "readers/scene/document.h"

struct column {
    size_t index;
    const char *path;
};

struct table {
    const char *origin;
    const struct document *scene;
    struct arena arena;
    struct csv csv;
    struct csv_row *header, *end; /* the rows of data lie between them */
    LIST(struct column) columns;  /* those that hold values */
    struct warnings *warnings;
    struct error *error;
};

/* Free the table whether or not this succeeds. It keeps `warnings` and `error`. */
bool table_find(struct table *table, const char *text, const char *origin,
                const struct document *scene, struct warnings *warnings, struct error *error);
void table_free(struct table *table);

/* Whether the column is called "id", "run" or the like. */
bool table_column_is_counter(const struct table *table, size_t column);

/* Sets an error that names the row's line, and yields false. */
#define refuse(table, row, ...)                                                                    \
    (error_set((table)->error, STATUS_INPUT, __VA_ARGS__),                                         \
     fail_within((table)->error, "%s:%u", (table)->origin, (row)->line))
