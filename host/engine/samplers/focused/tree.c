#include "engine/samplers/focused/tree.h"

#include <math.h>
#include <stdlib.h>

#include "base/heap.h"
#include "base/sort.h"

enum {
    LEAF_CELLS = GROUP_PATCH_WORDS / CHANNELS_RGB,
    LEAF_SIDE = 2 * TILE,
    GUIDED_LEAF_SIDE = 8, /* a leaf has one weight, which suits a small one better */
    SMALL_CANVAS = 256,
    CELLS_A_LEAF = 256,
    FEWEST_LEAVES = 4096,
    MOST_LEAVES = 1 << 19,
    COST_OUTSIDE_CACHE = 16
};

#define LEAST_ACCEPTANCE (1.0 / 128) /* below this a gate keeps its walkers waiting too long */
#define STRADDLING_SHARE 1e-4        /* a heavier copy that lies partly off the canvas is split */
#define NEGLIGIBLE 1e-17             /* a copy with a smaller share would never get a sample */

struct growth {
    const struct recursion *recursion;
    const struct box *gates;
    const struct canvas *canvas;
    enum tree_order order;
    double *acceptance; /* of each gate */
    LIST(struct copy) waiting, done;
    LIST(size_t) vacant; /* places in `waiting` */
    struct heap heaviest;
    double done_mass;
};

static struct copy copy_through(const struct copy *copy, const struct move *move, double chance)
{
    struct copy part = {.tinting = tinting_compose(copy->tinting, move->tinting),
                        .mass = copy->mass * chance,
                        .gate = move->gate};
    for (int r = 0; r < 2; r++) {
        part.row[r][SHIFT] = copy->row[r][SHIFT];
        for (int column = 0; column <= AXES; column++)
            for (int k = 0; k < AXES; k++)
                part.row[r][column] += copy->row[r][k] * move->affine.m[k][column];
    }
    return part;
}

static void find_extent(const struct growth *growth, const struct copy *copy, int r, double *low,
                        double *high)
{
    const struct box *box = &growth->gates[copy->gate];
    *low = *high = copy->row[r][SHIFT];
    for (int axis = 0; axis < AXES; axis++) {
        const double a = copy->row[r][axis] * box->low[axis],
                     b = copy->row[r][axis] * box->high[axis];
        *low += MIN(a, b);
        *high += MAX(a, b);
    }
}

/* Sets the window. Returns false if the copy misses the canvas, or only touches its edge. */
static bool place(const struct growth *growth, struct copy *copy)
{
    const double size[2] = {growth->canvas->width, growth->canvas->height};
    uint32_t first[2], count[2];
    for (int r = 0; r < 2; r++) {
        double low, high;
        find_extent(growth, copy, r, &low, &high);
        const double touch = fmin(1e-9 * (high - low), 1e-3), slack = 0.25 + 1e-6 * (high - low);
        if (!(r ? high > touch && low <= size[r] - touch : high >= touch && low < size[r] - touch))
            return false;
        first[r] = (uint32_t)fmax(low - slack, 0);
        count[r] = (uint32_t)fmin(floor(high + slack) + 1, size[r]) - first[r];
    }
    copy->window = (struct window){first[0], first[1], count[0], count[1]};
    return true;
}

/*
 * A float that is within its last bit of a cell's edge may round across it. Coarse canvases show
 * that most, and can afford small copies, each halving of which gives the point another bit.
 */
static double longest_side(const struct growth *growth)
{
    const uint32_t side = MAX(growth->canvas->width, growth->canvas->height);
    if (side <= SMALL_CANVAS)
        return side / 30.0;
    return growth->order == TREE_BY_MASS ? LEAF_SIDE : fmin(side / 30.0, GUIDED_LEAF_SIDE);
}

static bool wants_splitting(const struct growth *growth, const struct copy *copy)
{
    const double size[2] = {growth->canvas->width, growth->canvas->height};
    const struct window *window = &copy->window;
    bool straddles = false;
    for (int r = 0; r < 2; r++) {
        double low, high;
        find_extent(growth, copy, r, &low, &high);
        const double beyond = fmax(-low, high - size[r]);
        if (high - low > longest_side(growth))
            return true;
        straddles = straddles || (beyond > 0.01 * (high - low) && high - low > 1.0 / 64);
    }
    return window->width * window->height > LEAF_CELLS ||
           (straddles && copy->mass > STRADDLING_SHARE * growth->done_mass);
}

static void offer(struct growth *growth, struct copy copy)
{
    if (!(copy.mass > NEGLIGIBLE * growth->done_mass) || !place(growth, &copy))
        return;
    size_t index = growth->waiting.count;
    if (growth->vacant.count)
        growth->waiting.items[index = growth->vacant.items[--growth->vacant.count]] = copy;
    else
        APPEND(growth->waiting, copy);
    const double side = MAX(copy.window.width, copy.window.height);
    heap_push(&growth->heaviest, growth->order == TREE_BY_MASS ? copy.mass : sqrt(copy.mass) * side,
              index);
}

/* Returns the number of parts that were tried. */
static size_t split(struct growth *growth, const struct copy *copy)
{
    const struct recursion *recursion = growth->recursion;
    const size_t moves = recursion->first_move[recursion->count];
    for (size_t m = 0; m < moves; m++) {
        const struct move *move = &recursion->moves[m];
        const double chance = recursion_before(recursion, copy->gate, move->state) * move->chance;
        if (chance > 0)
            offer(growth, copy_through(copy, move, chance));
    }
    return moves;
}

/*
 * Where copies overlap much, the usual number of leaves leaves some very large. A guide would send
 * many samples to those, though one weight suits them badly and no patch holds them.
 */
static bool is_too_large_to_guide(const struct growth *growth, const struct copy *copy)
{
    const uint32_t canvas_side = MAX(growth->canvas->width, growth->canvas->height);
    return growth->order == TREE_FOR_GUIDE &&
           MAX(copy->window.width, copy->window.height) >
               CLAMP(canvas_side / 16, GUIDED_LEAF_SIDE, LEAF_SIDE / 2);
}

/* The heaviest copies are split first, so any that a limit leaves too large get few samples. */
static bool grow(struct growth *growth)
{
    const uint64_t cells = (uint64_t)growth->canvas->width * growth->canvas->height;
    const size_t most = (size_t)CLAMP(cells / CELLS_A_LEAF, FEWEST_LEAVES, MOST_LEAVES);
    for (size_t tried = 0; growth->heaviest.entries.count;) {
        const size_t index = heap_pop(&growth->heaviest).index,
                     leaves = growth->done.count + growth->heaviest.entries.count;
        const struct copy copy = growth->waiting.items[index];
        const bool slow = growth->acceptance[copy.gate] < LEAST_ACCEPTANCE;
        const size_t usual =
                         is_too_large_to_guide(growth, &copy) ? MIN(8 * most, MOST_LEAVES) : most,
                     limit = slow ? 2 * usual : usual;
        APPEND(growth->vacant, index);
        if (leaves < limit && tried < 16 * limit + (1 << 20) &&
            (slow || wants_splitting(growth, &copy))) {
            tried += split(growth, &copy);
        } else if (!slow) {
            APPEND(growth->done, copy);
            growth->done_mass += copy.mass;
        } else if (copy.mass > NEGLIGIBLE * growth->done_mass) {
            return false;
        }
    }
    return true;
}

static void offer_roots(struct growth *growth, const struct scene *scene)
{
    const struct copy whole = plan_whole_copy(scene, growth->canvas);
    for (size_t r = 0; r < growth->recursion->root_count; r++) {
        const struct move *root = &growth->recursion->roots[r];
        offer(growth, copy_through(&whole, root, root->chance * scene->maps[root->map].opacity));
    }
}

/* No two keys are equal, so that every C library sorts them alike. */
static struct copy *sorted_by_place(const struct copy *copies, size_t count)
{
    uint64_t *keys = NEW(uint64_t, count);
    for (size_t i = 0; i < count; i++)
        keys[i] = (uint64_t)(copies[i].window.top / TILE) << 48 |
                  (uint64_t)copies[i].window.left << 24 | i;
    sort_keys(keys, count);
    struct copy *sorted = NEW(struct copy, count);
    for (size_t i = 0; i < count; i++)
        sorted[i] = copies[keys[i] % (1 << 24)];
    free(keys);
    return sorted;
}

static double mean_cost(const struct growth *growth)
{
    double cost = 0;
    for (size_t i = 0; i < growth->done.count; i++) {
        const struct copy *copy = &growth->done.items[i];
        /* The count of channels is fixed, so that the colouring never changes the sampler. */
        const bool fits =
            patch_holds((uint64_t)copy->window.width * copy->window.height, CHANNELS_RGB);
        const double walking = 1 / growth->acceptance[copy->gate],
                     splatting = fits ? 1 : COST_OUTSIDE_CACHE;
        cost += copy->mass / growth->done_mass * (walking + splatting) / 2;
    }
    return cost;
}

struct tree tree_grow(const struct survey *survey, const struct canvas *canvas,
                      enum tree_order order)
{
    const struct recursion *recursion = &survey->recursion;
    struct growth growth = {recursion, survey->gates, canvas, order,
                            .acceptance = NEW(double, recursion->count)};
    double *chances = NEW(double, recursion->count);
    for (size_t gate = 0; gate < recursion->count; gate++)
        growth.acceptance[gate] = gate_acceptance(recursion, gate, chances);
    offer_roots(&growth, survey->scene);
    struct tree tree = {.usable = grow(&growth)};
    free(growth.waiting.items);
    free(growth.vacant.items);
    free(growth.heaviest.entries.items);
    tree.copies = sorted_by_place(growth.done.items, growth.done.count);
    tree.count = growth.done.count;
    tree.mass = growth.done_mass;
    tree.cost = mean_cost(&growth);
    free(growth.done.items);
    free(growth.acceptance);
    free(chances);
    return tree;
}
