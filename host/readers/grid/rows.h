/* A sweep's jobs from a CSV, as a spreadsheet saves it. docs/sweeps.md has the rules. */
#pragma once

#include "readers/grid/grid.h"
#include "readers/scene/document.h"

/*
 * Adds an axis for each column, which multiplies the jobs by the number of rows. The text must have
 * been through `encoding_normalise`.
 */
bool rows_read(struct grid *grid, const char *text, const char *origin,
               const struct document *scene, struct error *error);
