/* Runs of the benchmark and their comparisons, shown to people and to spreadsheets. */
#pragma once

#include "base/json.h"
#include "base/text.h"

void run_as_table(const json_t *run, struct text *out);

/* A row for each case on each device; of a burn, for each lap of each device. */
void run_as_csv(const json_t *run, struct text *out);

void comparison_as_table(const json_t *comparison, struct text *out);
