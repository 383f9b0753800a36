/* A sweep's jobs from a CSV, as a spreadsheet saves it. docs/sweeps.md has the rules. */
#pragma once

#include "batch/grid.h"
#include "read/document.h"

/*
 * Each job so far becomes one for each row. The text must be normalised. The scene is needed to
 * tell the header from a title, and a column of values from one of remarks.
 */
bool rows_read(struct grid *grid, const char *text, const char *origin,
               const struct document *scene, struct error *error);
