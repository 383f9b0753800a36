/* Benchmark runs, shown to people and to spreadsheets. */
#pragma once

#include "base/json.h"
#include "base/text.h"

void run_as_table(const json_t *run, struct text *out);
void run_as_csv(const json_t *run, struct text *out);

/* An SVG of the rate against the size, with a line for each case that was run at several. */
void run_as_chart(const json_t *run, struct text *out);

/* The caller releases the run. */
bool run_load(const char *path, json_t **run, struct error *error);

/* A row for each case that both have. */
json_t *runs_compared(const json_t *before, const json_t *after);
void comparison_as_table(const json_t *comparison, struct text *out);
