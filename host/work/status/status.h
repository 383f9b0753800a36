/* How far a sweep, a sharded render or a checkpoint has come. */
#pragma once

#include "base/json.h"

/*
 * The report has `kind`; `done` and `total`, in jobs or shards; and `share`, from 0 to 1. A folder
 * of shards is judged by its latest render, and `ignored` counts the files of any other.
 */
bool status_of(const char *path, json_t **report, struct error *error);
