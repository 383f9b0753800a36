/*
 * A histogram too large for memory is made in *bands*, one after another. A band is some
 * neighbouring strips, and a strip is one row of tiles.
 */
#pragma once

#include "engine/plan/work.h"

/* The tiles that a shard's samples can reach. Only they get memory. */
struct tile_map {
    uint32_t columns, strips;
    bool *reached;
    size_t *before; /* entry s counts the reached tiles above strip s; the last counts all */
    size_t widest;  /* the most that one strip has */
};

struct tile_map tile_map_make(const struct plan *plan, struct shard shard, struct arena *arena);

/* The same for the leaves that have a flag. */
struct tile_map tile_map_of_leaves(const struct plan *plan, const bool *leaves,
                                   struct arena *arena);

/* The longest band from `first` up to `end` with at most so many tiles; but at least one strip. */
struct band band_from(const struct tile_map *map, uint32_t first, uint32_t end, size_t most_tiles);

/* For each tile of the band by rows, its place among those reached. The caller frees it. */
uint32_t *band_directory(const struct tile_map *map, struct band band);

static inline size_t band_tiles(const struct tile_map *map, struct band band)
{
    return map->before[band.end] - map->before[band.first];
}

static inline struct rectangle tiles_of_window(const struct window *window)
{
    const uint32_t left = window->left / TILE, top = window->top / TILE;
    return (struct rectangle){left, top, DIVIDE_UP(window->left + window->width, TILE) - left,
                              DIVIDE_UP(window->top + window->height, TILE) - top};
}
