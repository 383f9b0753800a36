/* Saved runs, each held against the first. docs/bench.md describes the keys of a comparison. */
#pragma once

#include "base/json.h"

/* There must be at least one path. `*comparison` is set only if this succeeds. */
bool compare_runs(const char *const *paths, size_t count, json_t **comparison, struct error *error);
