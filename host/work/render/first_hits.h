/*
 * Where a plan's hits fall and what they weigh, roughly. It is found on the host, so it is the same
 * for every device, shard and number of samples.
 */
#pragma once

#include "engine/plan/plan.h"
#include "picture/tone/hit_ratios.h"
#include "work/render/bands.h"

/* The plan must be weighted. The ratios live as long as it does. */
struct hit_ratios first_hits_ratios(struct plan *plan);

/*
 * For each tile of the plan's map, the chance that it has of being chosen to stand for the picture,
 * relative to the others. Tiles far from all hits have little. The caller frees the array.
 */
float *first_hits_tile_chances(const struct plan *plan, const struct tile_map *map);
