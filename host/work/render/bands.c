#include "work/render/bands.h"

/* A band's directory has an entry even for a tile that no sample reaches. */
enum { MOST_DIRECTORY_ENTRIES = 1 << 21 };

struct tile_map tile_map_make(const struct plan *plan, struct shard shard, struct arena *arena)
{
    struct tile_map map = {canvas_columns(&plan->canvas), canvas_strips(&plan->canvas)};
    map.reached = ARENA_NEW(arena, bool, ((size_t)map.columns * map.strips));
    map.before = ARENA_NEW(arena, size_t, map.strips + 1);
    work_flag_tiles(plan, shard, map.reached);
    for (size_t strip = 0; strip < map.strips; strip++) {
        size_t count = 0;
        for (size_t column = 0; column < map.columns; column++)
            count += map.reached[strip * map.columns + column];
        map.before[strip + 1] = map.before[strip] + count;
        map.widest = MAX(map.widest, count);
    }
    return map;
}

struct band band_from(const struct tile_map *map, uint32_t first, uint32_t end, size_t most_tiles)
{
    struct band band = {first, first + 1};
    end = MIN(end, first + MOST_DIRECTORY_ENTRIES / map->columns);
    while (band.end < end && map->before[band.end + 1] - map->before[first] <= most_tiles)
        band.end++;
    return band;
}

uint32_t *band_directory(const struct tile_map *map, struct band band)
{
    const size_t count = (size_t)(band.end - band.first) * map->columns;
    const bool *reached = map->reached + (size_t)band.first * map->columns;
    uint32_t *directory = NEW(uint32_t, count), place = 0;
    for (size_t tile = 0; tile < count; tile++)
        directory[tile] = reached[tile] ? place++ : 0;
    return directory;
}
