/* How far a sweep, a sharded render or a checkpoint has come. */
#pragma once

#include "base/json.h"
#include "base/memory.h"

/* The file that shard k of a sharded render keeps its work in. */
const char *shard_path(struct arena *arena, const char *folder, uint32_t index, uint32_t count);

/* The report has `kind`; `done` and `total`, in jobs or shards; and `share`, from 0 to 1. */
bool status_of(const char *path, json_t **report, struct error *error);
