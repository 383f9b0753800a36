#include "engine/device/test_walk.h"

#include <stdlib.h>
#include <string.h>

#include "base/alias.h"
#include "base/sort.h"
#include "engine/reference/reference.h"

enum {
    MOST_WIDTH = 320, /* with this height, more than any patch holds */
    MOST_HEIGHT = 192,
    SMALL_SIDE = 30, /* of a window that fits any patch */
    MOST_LEAVES = 4,
    BURN_IN = 6,
    LENGTH = 40,
    SAMPLES = 32771, /* several work-groups and populations, and the last one cut short */
    SIMULATED_SAMPLES = 1031,
    CREWS_A_PACKET = 19, /* more than a work-group or a sort holds */
    AIMING_POINTS = 256
};

/* Mixes each state's odds with even ones, so that even the rarest map is run many times. */
static void make_rare_maps_common(struct tables *tables, struct arena *arena)
{
    const struct scene *scene = tables->walked;
    if (!scene->driver.odds || driver_has_vertices(&scene->driver) || tables->focused)
        return;
    uint32_t *words = ARENA_NEW(arena, uint32_t, tables->words.count);
    double *odds = ARENA_NEW(arena, double, scene->map_count);
    tables->words.items = memcpy(words, tables->words.items, tables->words.count * sizeof *words);
    for (size_t state = 0; state < scene->driver.state_count; state++) {
        for (size_t m = 0; m < scene->map_count; m++)
            odds[m] = scene_odds(scene, state)[m] + 1 / (double)scene->map_count;
        alias_build(odds, scene->map_count, tables->map_bits,
                    words + tables->setup.choices + (state << tables->map_bits));
    }
}

/* Sets one row of a lens, so that it spreads most of these coordinates over so many cells. */
static void aim_row(float row[AXES + 1], int axis, double *coordinates, size_t count, double cells)
{
    sort_numbers(coordinates, count);
    const double low = count ? coordinates[count / 16] : 0,
                 high = count ? coordinates[count - 1 - count / 16] : 0;
    const double scale = high - low > 1e-20 ? cells / (high - low) : 1;
    row[axis] = to_float(scale);
    row[2] = to_float(scale / 8); /* so that depth shows too */
    row[SHIFT] = to_float(cells / 2 - scale * (low + high) / 2);
}

static void aim_lens(struct leaf *leaf, const struct plan *plan)
{
    double xy[2][AIMING_POINTS];
    const size_t count =
        reference_points(plan, leaf->gate, (double *[]){xy[0], xy[1]}, AIMING_POINTS);
    leaf->lens = (struct lens){.keep = PALETTE_SIZE};
    aim_row(leaf->lens.row[0], 0, xy[0], count, leaf->window.width);
    aim_row(leaf->lens.row[1], 1, xy[1], count, leaf->window.height);
}

/* The first leaf covers the canvas. The others are small, with the gates of some real ones. */
static void make_leaves(struct plan *small, const struct plan *plan, struct arena *arena)
{
    const uint32_t width = small->canvas.width, height = small->canvas.height;
    small->leaf_count = plan->focused ? MOST_LEAVES : 1;
    small->leaves = ARENA_NEW(arena, struct leaf, MOST_LEAVES);
    small->mass_before = ARENA_NEW(arena, double, MOST_LEAVES + 1);
    small->weights = plan->weights ? ARENA_NEW(arena, uint32_t, MOST_LEAVES) : NULL;
    for (uint32_t k = 0; k < small->leaf_count; k++) {
        struct leaf *leaf = &small->leaves[k];
        leaf->gate = plan->leaf_count ? plan->leaves[k * plan->leaf_count / MOST_LEAVES].gate : 0;
        leaf->window = k ? (struct window){k * (TILE - 9), k * (TILE - 9), SMALL_SIDE, SMALL_SIDE}
                         : (struct window){0, 0, width, height};
        small->mass_before[k + 1] = k + 1;
        if (small->weights)
            small->weights[k] = 1 + 5 * k;
        aim_lens(leaf, small);
    }
}

/* It shares what it can with the plan, so it must not be freed. */
static struct plan small_plan_like(const struct plan *plan, struct arena *arena)
{
    struct plan small = *plan;
    struct setup *setup = &small.tables.setup;
    small.wanted = (struct rectangle){0};
    small.canvas.width = plan->focused ? MOST_WIDTH : MIN(plan->canvas.width, MOST_WIDTH);
    small.canvas.height =
        plan->focused ? MOST_HEIGHT + TILE : MIN(plan->canvas.height, MOST_HEIGHT);
    setup->burn_in = MIN(setup->burn_in, BURN_IN);
    setup->length = LENGTH;
    small.lifetimes = NULL;
    if (!plan->sampler->weighs_each_hit)
        make_rare_maps_common(&small.tables, arena);
    make_leaves(&small, plan, arena);
    return small;
}

/* It starts in the middle of a crew, as a resumed render does. */
static struct work work_of(const struct plan *small, uint64_t samples)
{
    return work_between(small, (struct shard){0, 1}, band_of_all(&small->canvas), 37, samples);
}

static void cut_packets(struct test_walk *walk, struct work work)
{
    packet_list packets = {0};
    for (struct packet packet; work_take(&work, CREWS_A_PACKET, &packet);)
        APPEND(packets, packet);
    walk->packets = arena_adopt(&walk->arena, packets.items);
    walk->packet_count = packets.count;
    walk->samples = work.samples;
    work_free(&work);
}

void test_walk_make(struct test_walk *walk, const struct plan *plan, struct kernel_design design,
                    const struct device_info *device)
{
    const uint64_t samples = device->is_simulated ? SIMULATED_SAMPLES : SAMPLES;
    *walk = (struct test_walk){.design = design};
    const struct plan small = small_plan_like(plan, &walk->arena);
    walk->data = kernel_data_of(&small, &walk->arena);
    walk->strips = canvas_strips(&small.canvas);
    /* Even this small band is to lie in several buffers, if the real one does. */
    const size_t tiles = (size_t)walk->strips * walk->data.columns;
    walk->design.part_bits = bits_for(DIVIDE_UP(tiles, design.parts) * TILE_CELLS);
    cut_packets(walk, work_of(&small, samples));
    struct work work = work_of(&small, samples);
    walk->expected.checksum = reference_walk(&work, walk->expected.tallies);
    work_free(&work);
}

void test_walk_free(struct test_walk *walk)
{
    arena_free(&walk->arena);
}

/*
 * The sums begin just short of where the kernel must note a carry, so that it has to: at 2^32 if it
 * looks at the old value of each addition, and otherwise at 2^31.
 */
static uint32_t first_sum(const struct test_walk *walk)
{
    const struct kernel_design *design = &walk->design;
    const bool may_wrap =
        design->splat != SPLAT_BUCKETS && (design->patched || walk->data.weighted);
    return (may_wrap ? UINT32_MAX : INT32_MAX) - 1;
}

static bool walk_packets(const struct test_walk *walk, struct launcher *launcher, size_t tiles,
                         uint64_t tallies[TALLIES], struct error *error)
{
    uint32_t *directory = NEW(uint32_t, tiles);
    for (uint32_t tile = 0; tile < tiles; tile++)
        directory[tile] = tile;
    const bool ok = sums_reserve(&launcher->sums, tiles, error) &&
                    launcher_begin_band(launcher, directory, tiles, tiles, error) &&
                    sums_fill(&launcher->sums, tiles, first_sum(walk), error) &&
                    launcher_walk_packets(launcher, walk->packets, walk->packet_count,
                                          walk->samples, tallies, error);
    free(directory);
    return ok;
}

static bool read_checksum(struct launcher *launcher, size_t tiles, uint32_t start,
                          uint64_t *checksum, struct error *error)
{
    const struct kernel_data *data = &launcher->data;
    bool ok = true;
    for (uint32_t k = 0; ok && k < tiles; k++) {
        uint64_t *tile = NULL, hits = 0;
        ok = sums_read(&launcher->sums, k, 1, &(uint64_t **){&tile}, &hits, error);
        for (size_t sum = 0; tile && sum < (size_t)TILE_CELLS * data->channels; sum++)
            tile[sum] -= start;
        *checksum += checksum_of_tile(tile, k % data->columns, k / data->columns, data->channels);
        free(tile);
    }
    return ok;
}

bool test_walk_run(const struct test_walk *walk, struct device *device,
                   struct built_program *program, struct walk_result *result, struct error *error)
{
    const size_t tiles = (size_t)walk->strips * walk->data.columns;
    struct launcher launcher = {0};
    *result = (struct walk_result){0};
    const bool ok = launcher_load(&launcher, device, program, walk->design, &walk->data, error) &&
                    walk_packets(walk, &launcher, tiles, result->tallies, error) &&
                    read_checksum(&launcher, tiles, first_sum(walk), &result->checksum, error);
    launcher_close(&launcher);
    program->launch_samples = 0;
    return ok;
}

void test_walk_pack(const struct test_walk *walk, struct text *bytes)
{
    const struct kernel_data *data = &walk->data;
    text_append(bytes, walk, sizeof *walk);
    text_append(bytes, data->words, data->word_count * sizeof *data->words);
    text_append(bytes, data->numbers, data->number_count * sizeof *data->numbers);
    text_append(bytes, walk->packets, walk->packet_count * sizeof *walk->packets);
}

static void *unpack_array(const char **bytes, size_t count, size_t size, struct arena *arena)
{
    void *array = memcpy(arena_allocate(arena, count, size), *bytes, count * size);
    *bytes += count * size;
    return array;
}

void test_walk_unpack(struct test_walk *walk, const char *bytes)
{
    struct kernel_data *data = &walk->data;
    memcpy(walk, bytes, sizeof *walk);
    bytes += sizeof *walk;
    walk->arena = (struct arena){0};
    data->words = unpack_array(&bytes, data->word_count, sizeof *data->words, &walk->arena);
    data->numbers = unpack_array(&bytes, data->number_count, sizeof *data->numbers, &walk->arena);
    walk->packets = unpack_array(&bytes, walk->packet_count, sizeof *walk->packets, &walk->arena);
}
