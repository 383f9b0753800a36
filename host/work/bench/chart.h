/* A run of the benchmark as an SVG. */
#pragma once

#include "base/json.h"
#include "base/text.h"

/*
 * The rate against the size, with a line for each case that was run at several. Of a burn, the rate
 * over time, with a line for each device.
 */
void run_as_chart(const json_t *run, struct text *out);
