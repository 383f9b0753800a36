#include "engine/plan/work.h"

#include <stdlib.h>

__extension__ typedef unsigned __int128 uint128;

struct band band_of_all(const struct canvas *canvas)
{
    return (struct band){0, canvas_strips(canvas)};
}

uint32_t work_most_crews(const struct plan *plan)
{
    /* The limit is for a patch's sums. One population may exceed it, but never uses a patch. */
    return (uint32_t)MAX(((1 << PACKET_BITS) - 1) / plan_crew_samples(plan), 1);
}

/*
 * Whether a shard has samples of a leaf; sets the range's leaf, stride and phase. The leaves lie
 * along a line, each as long as its mass, and each shard has an equal part of that line. So a shard
 * mostly has strips of its own. A leaf that lies in several parts gives its crews to those shards
 * in rotation. Without focusing no leaf has strips of its own, so each goes to all shards.
 */
static bool owns(const struct plan *plan, struct shard shard, size_t leaf,
                 struct sample_range *range)
{
    const double scale = shard.count / plan->mass_before[plan->leaf_count];
    const double from = plan->focused ? plan->mass_before[leaf] * scale : 0,
                 to = plan->focused ? plan->mass_before[leaf + 1] * scale : shard.count;
    const uint32_t first = MIN((uint32_t)from, shard.count - 1);
    const uint32_t last = MIN((uint32_t)to, shard.count - 1);
    *range = (struct sample_range){
        .leaf = (uint32_t)leaf, .stride = last - first + 1, .phase = shard.index - first};
    return shard.index >= first && shard.index <= last;
}

/* Whether the part of a leaf's window that lies in the band bears on a crop, if there is one. */
static bool is_wanted(const struct plan *plan, const struct window *window, struct band band)
{
    const struct rectangle *wanted = &plan->wanted;
    const uint32_t top = MAX(window->top, band.first * TILE),
                   bottom = MIN(window->top + window->height, band.end * TILE);
    return !wanted->width || (top < wanted->top + wanted->height && bottom > wanted->top &&
                              window->left < wanted->left + wanted->width &&
                              window->left + window->width > wanted->left);
}

static uint64_t crew_samples(const struct plan *plan, size_t leaf)
{
    return (uint64_t)plan->sampler->crew * plan_lifetime(plan, leaf).length;
}

/* How many of a leaf's first `count` samples are the range's. */
static uint64_t samples_below(const struct sample_range *range, uint64_t count, uint64_t crew)
{
    const uint64_t round = crew * range->stride, rest = count % round, own = range->phase * crew;
    return count / round * crew + (rest > own ? MIN(rest - own, crew) : 0);
}

static uint64_t walkers_below(const struct plan *plan, const struct sample_range *range,
                              uint64_t count)
{
    const uint64_t crew = crew_samples(plan, range->leaf),
                   samples = samples_below(range, count, crew);
    return samples / crew * plan->sampler->crew + MIN(samples % crew, plan->sampler->crew);
}

static void add_range(struct work *work, struct shard shard, size_t leaf, const uint64_t counts[2])
{
    const struct window *window = &work->plan->leaves[leaf].window;
    const uint64_t crew = crew_samples(work->plan, leaf);
    struct sample_range range;
    if (window->top >= work->band.end * TILE ||
        window->top + window->height <= work->band.first * TILE ||
        !is_wanted(work->plan, window, work->band) || !owns(work->plan, shard, leaf, &range))
        return;
    range.first = counts[0];
    range.end = counts[1];
    work->samples +=
        samples_below(&range, counts[1], crew) - samples_below(&range, counts[0], crew);
    work->walkers +=
        walkers_below(work->plan, &range, counts[1]) - walkers_below(work->plan, &range, counts[0]);
    APPEND(work->ranges, range);
}

/*
 * Shares two totals, `counts`, among the leaves from `first` to `end` - 1. It halves the leaves
 * recursively, and rounds the first half's share up or down by a random offset that is fixed for
 * that split. So each leaf gets its exact share on average, any run of leaves is within a few
 * samples of its share, and no share falls as the total grows.
 */
static void share_out(struct work *work, struct shard shard, size_t first, size_t end,
                      const uint64_t counts[2])
{
    if (counts[0] == counts[1])
        return;
    if (end - first == 1) {
        add_range(work, shard, first, counts);
        return;
    }
    const double *before = work->plan->mass_before;
    const size_t middle = first + (end - first) / 2;
    const double whole = before[end] - before[first],
                 share = whole > 0 ? (before[middle] - before[first]) / whole : 0;
    const uint128 fraction = (uint128)(share * 0x1p64);
    struct random random = {.key = work->plan->scene->seed, .name = UINT64_C(1) << 40 | middle};
    const uint64_t offset = random_bits(&random);
    uint64_t left[2], right[2];
    for (int k = 0; k < 2; k++) {
        left[k] = (uint64_t)((counts[k] * fraction + offset) >> 64);
        right[k] = counts[k] - left[k];
    }
    share_out(work, shard, first, middle, left);
    share_out(work, shard, middle, end, right);
}

struct work work_between(const struct plan *plan, struct shard shard, struct band band,
                         uint64_t from, uint64_t to)
{
    struct work work = {.plan = plan, .band = band};
    if (plan->leaf_count)
        share_out(&work, shard, 0, plan->leaf_count, (uint64_t[]){from, to});
    return work;
}

void work_free(struct work *work)
{
    free(work->ranges.items);
    *work = (struct work){0};
}

void work_thin_out(struct work *work, uint64_t part, uint64_t parts)
{
    work->samples = 0;
    for (size_t i = 0; i < work->ranges.count; i++) {
        struct sample_range *range = &work->ranges.items[i];
        /* Multiples of the golden ratio spread the rounding evenly, however few the leaves are. */
        const uint64_t fraction = (i + part) * UINT64_C(0x9E3779B97F4A7C15),
                       rounding = (uint64_t)((uint128)fraction * parts >> 64);
        const uint64_t pieces = DIVIDE_UP(range->end, 1 << (PACKET_BITS - 1)),
                       kept = (pieces + rounding) / parts;
        range->end = pieces ? range->end / pieces * kept : 0;
        work->samples += samples_below(range, range->end, crew_samples(work->plan, range->leaf));
    }
}

static struct packet packet_for_leaf(const struct work *work, const struct sample_range *range)
{
    const struct leaf *leaf = &work->plan->leaves[range->leaf];
    const struct window *window = &leaf->window;
    const uint32_t band_top = work->band.first * TILE, top = MAX(window->top, band_top),
                   bottom = window->top + window->height;
    return (struct packet){
        .lens = leaf->lens,
        .leaf = range->leaf,
        .gate = leaf->gate,
        .weight = work->plan->weights ? work->plan->weights[range->leaf] : 1,
        .stride = range->stride,
        .burn_in = plan_lifetime(work->plan, range->leaf).burn_in,
        .length = plan_lifetime(work->plan, range->leaf).length,
        .left = window->left,
        .width = window->width,
        .top = top - band_top,
        .first_row = bottom - MIN(bottom, work->band.end * TILE),
        .end_row = bottom - top,
    };
}

uint64_t work_take(struct work *work, uint32_t most_crews, struct packet *packet)
{
    for (; work->next < work->ranges.count; work->next++) {
        struct sample_range *range = &work->ranges.items[work->next];
        const uint64_t size = crew_samples(work->plan, range->leaf);
        const uint64_t stride = range->stride, reached = range->first / size;
        const uint64_t crew = reached + (range->phase + stride - reached % stride) % stride;
        range->first = MAX(range->first, crew * size);
        if (range->first >= range->end)
            continue;
        *packet = packet_for_leaf(work, range);
        packet->crew_low = (uint32_t)crew;
        packet->crew_high = (uint32_t)(crew >> 32);
        packet->crews = (uint32_t)MIN(((range->end - 1) / size - crew) / stride + 1, most_crews);
        const uint64_t last_crew = crew + (packet->crews - 1) * stride;
        packet->skip = (uint32_t)(range->first - crew * size);
        packet->last = (uint32_t)MIN(range->end - last_crew * size, size);
        range->first = (last_crew + 1) * size;
        return (packet->crews - 1) * size + packet->last - packet->skip;
    }
    return 0;
}

void work_flag_tiles(const struct plan *plan, struct shard shard, bool *reached)
{
    const size_t columns = canvas_columns(&plan->canvas);
    struct sample_range unused;
    for (size_t leaf = 0; leaf < plan->leaf_count; leaf++) {
        const struct window *window = &plan->leaves[leaf].window;
        if (!is_wanted(plan, window, band_of_all(&plan->canvas)) ||
            !owns(plan, shard, leaf, &unused))
            continue;
        for (size_t strip = window->top / TILE; strip <= (window->top + window->height - 1) / TILE;
             strip++)
            for (size_t column = window->left / TILE;
                 column <= (window->left + window->width - 1) / TILE; column++)
                reached[strip * columns + column] = true;
    }
}
