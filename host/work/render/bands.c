#include "work/render/bands.h"

/* A band's directory has an entry even for a tile that no sample reaches. */
enum { MOST_DIRECTORY_ENTRIES = 1 << 21 };

static struct tile_map empty_map(const struct canvas *canvas, struct arena *arena)
{
    struct tile_map map = {canvas_columns(canvas), canvas_strips(canvas)};
    map.reached = ARENA_NEW(arena, bool, ((size_t)map.columns * map.strips));
    map.before = ARENA_NEW(arena, size_t, map.strips + 1);
    return map;
}

static struct tile_map counted(struct tile_map map)
{
    for (size_t strip = 0; strip < map.strips; strip++) {
        size_t count = 0;
        for (size_t column = 0; column < map.columns; column++)
            count += map.reached[strip * map.columns + column];
        map.before[strip + 1] = map.before[strip] + count;
        map.widest = MAX(map.widest, count);
    }
    return map;
}

struct tile_map tile_map_make(const struct plan *plan, struct shard shard, struct arena *arena)
{
    const struct tile_map map = empty_map(&plan->canvas, arena);
    work_flag_tiles(plan, shard, map.reached);
    return counted(map);
}

struct tile_map tile_map_of_leaves(const struct plan *plan, const bool *leaves, struct arena *arena)
{
    const struct tile_map map = empty_map(&plan->canvas, arena);
    for (size_t i = 0; i < plan->leaf_count; i++) {
        const struct rectangle tiles = tiles_of_window(&plan->leaves[i].window);
        for (size_t y = tiles.top; leaves[i] && y < tiles.top + tiles.height; y++)
            for (size_t x = tiles.left; x < tiles.left + tiles.width; x++)
                map.reached[y * map.columns + x] = true;
    }
    return counted(map);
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
