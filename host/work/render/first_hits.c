#include "work/render/first_hits.h"

#include <math.h>
#include <stdlib.h>

#include "engine/reference/reference.h"

enum { FIRST_SAMPLES = 1 << 17, SIDE = MOST_HIT_RATIO_SIDE };

#define UNLIKELY_TILE (1.0F / 32)
#define PRIOR_SHARE 0.02 /* of an average block's hits, by which a block leans on the mean */

/* So many hits of one weight, somewhere in a window. */
struct hits {
    struct window window;
    double count;
    uint32_t weight;
};

struct hit_list {
    struct sample_sink sink;
    LIST(struct hits) all;
};

static void keep_hits(struct sample_sink *sink, const struct packet *packet,
                      const struct walkers *walkers, const uint32_t *weights)
{
    struct hit_list *list = (struct hit_list *)sink;
    struct place places[MOST_WALKERS];
    walkers_places(walkers, &packet->lens, places);
    for (uint32_t k = 0; k < walkers->all.count; k++) {
        const struct place at = places[k];
        if (!weights[k] || !(at.x >= 0 && at.x < (float)packet->width) ||
            !(at.y >= 0 && at.y < (float)packet->end_row))
            continue;
        const struct window cell = {packet->left + (uint32_t)at.x,
                                    packet->top + packet->end_row - 1 - (uint32_t)at.y, 1, 1};
        APPEND(list->all, (struct hits){cell, 1, weights[k]});
    }
}

/* The leaves of a focused plan tell where its hits are. Any other is walked for a moment. */
static struct hit_list find_hits(const struct plan *plan)
{
    struct hit_list list = {{keep_hits}};
    if (plan->focused) {
        for (size_t i = 0; i < plan->leaf_count; i++)
            APPEND(list.all, (struct hits){plan->leaves[i].window,
                                           plan->mass_before[i + 1] - plan->mass_before[i],
                                           plan->weights ? plan->weights[i] : 1});
        return list;
    }
    struct plan uncropped = *plan;
    uncropped.wanted = (struct rectangle){0};
    struct work work = work_between(&uncropped, (struct shard){0, 1}, band_of_all(&plan->canvas), 0,
                                    FIRST_SAMPLES);
    reference_walk_into(&work, &list.sink);
    work_free(&work);
    return list;
}

/* For the mean of the logarithms of the weights, which a few heavy hits do not sway. */
struct block {
    double count, logs;
};

static void add_to_blocks(struct block *blocks, const struct canvas *canvas, struct hits hits)
{
    const struct window *window = &hits.window;
    const size_t left = (size_t)window->left * SIDE / canvas->width,
                 right = (size_t)(window->left + window->width - 1) * SIDE / canvas->width,
                 top = (size_t)window->top * SIDE / canvas->height,
                 bottom = (size_t)(window->top + window->height - 1) * SIDE / canvas->height;
    const double count = hits.count / (double)((right - left + 1) * (bottom - top + 1)),
                 logs = count * log2(hits.weight);
    for (size_t y = top; y <= MIN(bottom, SIDE - 1); y++) {
        for (size_t x = left; x <= MIN(right, SIDE - 1); x++) {
            blocks[y * SIDE + x].count += count;
            blocks[y * SIDE + x].logs += logs;
        }
    }
}

struct hit_ratios first_hits_ratios(struct plan *plan)
{
    enum { BLOCKS = SIDE * SIDE };
    struct block blocks[BLOCKS] = {0}, whole = {0};
    struct hit_list list = find_hits(plan);
    for (size_t k = 0; k < list.all.count; k++)
        add_to_blocks(blocks, &plan->canvas, list.all.items[k]);
    free(list.all.items);
    for (size_t k = 0; k < BLOCKS; k++)
        whole = (struct block){whole.count + blocks[k].count, whole.logs + blocks[k].logs};
    uint8_t *codes = ARENA_NEW(&plan->arena, uint8_t, BLOCKS);
    for (size_t k = 0; k < BLOCKS; k++) {
        const double count = blocks[k].count + whole.count * PRIOR_SHARE / BLOCKS,
                     logs = blocks[k].logs + whole.logs * PRIOR_SHARE / BLOCKS;
        codes[k] = hit_ratio_code(count > 0 ? exp2(-logs / count) / plan->hit_scale : 1);
    }
    return (struct hit_ratios){SIDE, SIDE, codes};
}

static void favour_tiles_around(float *chances, const struct tile_map *map, struct window cell)
{
    const size_t column = cell.left / TILE, strip = cell.top / TILE;
    for (size_t y = strip - (strip > 0); y < MIN(strip + 2, map->strips); y++)
        for (size_t x = column - (column > 0); x < MIN(column + 2, map->columns); x++)
            chances[y * map->columns + x] = 1;
}

float *first_hits_tile_chances(const struct plan *plan, const struct tile_map *map)
{
    const size_t tiles = (size_t)map->columns * map->strips;
    float *chances = NEW(float, tiles);
    for (size_t k = 0; k < tiles; k++)
        chances[k] = map->reached[k] ? (plan->focused ? 1 : UNLIKELY_TILE) : 0;
    if (plan->focused)
        return chances;
    struct hit_list list = find_hits(plan);
    for (size_t k = 0; k < list.all.count; k++)
        favour_tiles_around(chances, map, list.all.items[k].window);
    free(list.all.items);
    return chances;
}
