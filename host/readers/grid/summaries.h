/*
 * A summary is a row that a spreadsheet has worked out from other rows: their totals, subtotals or
 * averages. It is no job, but a job may look like one. docs/sweeps.md has the rules.
 */
#pragma once

#include "base/number_format.h"
#include "readers/grid/table.h"

/*
 * Drops the rows that are summaries, refuses those that probably are, and keeps those that might
 * be. It warns of what it decides. A number that can be read in two ways is read in `format`.
 */
bool summaries_drop(struct table *table, enum number_format format);
