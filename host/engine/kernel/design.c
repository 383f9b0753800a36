#include "engine/kernel/design.h"

#include "base/alias.h"

enum { MOST_LANES = 16 };

static const struct walk UNSORTED = {"kernels/walks/unsorted.cl", false, 1},
                         SORTED = {"kernels/walks/sorted.cl", true, SORTED_CREWS},
                         SORTED_IN_GROUP = {"kernels/walks/sorted_in_group.cl", true, 1},
                         PRETENDED = {"kernels/walks/pretended.cl", false, 1};

const char *const KERNEL_NAMES[] = {"auto", "portable", "cpu", NULL};

bool device_suits_cpu_kernel(const struct device_info *device)
{
    return device->runs_native_code && device->local_memory >= CPU_PATCH_BYTES;
}

bool kernel_check_kind(enum kernel_kind kind, const struct device_info *device, struct error *error)
{
    if (kind == KERNEL_CPU && !device_suits_cpu_kernel(device))
        return fail(error, STATUS_DEVICE,
                    "%s cannot run the cpu kernel, which needs a CPU with %d KB of local memory; "
                    "use --kernel portable",
                    device->name, CPU_PATCH_BYTES / 1024);
    return true;
}

static bool fits_group_patch(const struct plan *plan)
{
    const uint64_t cells = (uint64_t)plan->canvas.width * plan->canvas.height;
    return plan->focused || cells * plan->scene->look.channels <= GROUP_PATCH_WORDS;
}

/* As kernels/splats/patch.cl lays it out: rows padded to a power of two, after some spare cells. */
static bool fits_cpu_patch(const struct plan *plan)
{
    const uint64_t cells =
        ((uint64_t)plan->canvas.height << bits_for(plan->canvas.width)) + MOST_LANES;
    return plan->focused || patch_holds(cells, plan->scene->look.channels);
}

/* Of all the steps, those that have the shape of this map. */
static double share_of_shape(const struct plan *plan, size_t shape)
{
    const struct scene *scene = plan->scene;
    double share = 0;
    for (size_t m = shape; m < scene->map_count; m++) {
        if (plan->tables.shapes[m] != shape)
            continue;
        if (!scene->driver.odds)
            share += 1 / (double)scene->map_count;
        for (size_t s = 0; scene->driver.odds && s < scene->driver.state_count; s++)
            share += plan->survey.states.share[s] * scene_odds(scene, s)[m];
    }
    return fmin(share, 1);
}

/* In vector instructions, as program_cost counts them. */
struct sorting {
    unsigned lanes, walkers; /* that run together, and that are sorted together */
    double cost, cost_a_shape;
};

static bool sorting_pays(const struct plan *plan, struct sorting sorting)
{
    enum { AFFINE_COST = 16 };
    const struct scene *scene = plan->scene;
    if (plan->focused || driver_has_vertices(&scene->driver) ||
        driver_chooses(&scene->driver, CHOICE_OF_LETTERS))
        return false;
    double unsorted = 0, sorted = sorting.cost;
    for (size_t m = 0; m < scene->map_count; m++) {
        if (plan->tables.shapes[m] != m)
            continue;
        const double cost =
            scene->maps[m].is_affine ? AFFINE_COST : program_cost(&scene->maps[m].program);
        const double share = share_of_shape(plan, m);
        const double chance_of_running = 1 - pow(1 - share, sorting.lanes);
        unsorted += cost * chance_of_running;
        sorted += cost * fmin(share + (double)sorting.lanes / sorting.walkers, chance_of_running) +
                  sorting.cost_a_shape;
    }
    return sorted < unsorted;
}

static void design_for_cpu(struct kernel_design *design, const struct plan *plan, unsigned lanes)
{
    design->patched = fits_cpu_patch(plan) && !plan->sampler->weighs_each_hit;
    design->splat = design->patched ? SPLAT_PATCH : SPLAT_BUCKETS;
    design->group_size = 1;
    /* With no patch to serve, a step waits for its own results; so two vectors take turns. */
    design->lanes = !design->patched && lanes < MOST_LANES ? 2 * lanes : lanes;
    const struct sorting as_profiled = {design->lanes, SORTED_CREWS * USUAL_CREW, 100, 40};
    const bool sorts = design->caution == FULL_SPEED && sorting_pays(plan, as_profiled);
    design->walk = plan->sampler->cpu_walk ? *plan->sampler->cpu_walk : sorts ? SORTED : UNSORTED;
}

/*
 * Sorting costs a GPU about 80 instructions a step, by its compilers' output. As much again is
 * allowed for the barriers, whose cost has not been measured. It needs the local memory that a
 * patch would take.
 */
static void design_portably(struct kernel_design *design, const struct plan *plan,
                            const struct device *device)
{
    enum { WARP = 32, MOST_SORTED_SHAPES = 256 };
    design->splat = SPLAT_PORTABLE;
    design->lanes = 1;
    if (plan->sampler->group_walk) {
        design->walk = *plan->sampler->group_walk;
        design->group_size = design->walk.group_size;
        return;
    }
    design->group_size = device->tuning.group_size;
    design->patched = design->caution == FULL_SPEED && fits_group_patch(plan);
    const bool sorts = design->caution == FULL_SPEED && device->info.is_gpu && !design->patched &&
                       plan->tables.shape_count <= MOST_SORTED_SHAPES &&
                       sorting_pays(plan, (struct sorting){WARP, design->group_size, 160, 6});
    design->walk = sorts ? SORTED_IN_GROUP : UNSORTED;
}

/* An eighth is left for the driver, the display and other buffers. A cell's number has 32 bits. */
uint64_t device_most_tiles(const struct device_info *device, unsigned channels)
{
    return MIN(device->memory / 8 * 7 / device_tile_bytes(channels), UINT32_MAX / TILE_CELLS);
}

static uint32_t device_part_bits(const struct device_info *device, unsigned channels)
{
    const uint64_t cells = device->largest_buffer / (channels * sizeof(uint32_t));
    return CLAMP(bits_for(cells + 1) - 1, 2 * TILE_BITS, 31);
}

/* As few as the largest band needs, since choosing among them costs a few instructions a hit. */
static unsigned count_parts(const struct plan *plan, const struct device_info *device)
{
    const unsigned channels = plan->scene->look.channels;
    const uint64_t tiles =
        MIN((uint64_t)canvas_columns(&plan->canvas) * canvas_strips(&plan->canvas),
            device_most_tiles(device, channels));
    const uint64_t part_cells = UINT64_C(1) << device_part_bits(device, channels);
    return (unsigned)CLAMP(DIVIDE_UP(tiles * TILE_CELLS, part_cells), 1, MOST_PARTS);
}

static struct kernel_design make_design(const struct plan *plan, const struct device *device,
                                        enum kernel_kind kind, enum caution caution)
{
    struct kernel_design design = {
        .kind = kind,
        .caution = caution,
        .parts = count_parts(plan, &device->info),
        .part_bits = device_part_bits(&device->info, plan->scene->look.channels),
        .wide_atomics = device->info.has_wide_atomics && caution == FULL_SPEED};
    if (kind == KERNEL_CPU)
        design_for_cpu(&design, plan, device->tuning.lanes);
    else
        design_portably(&design, plan, device);
    return design;
}

size_t kernel_designs(const struct plan *plan, struct kernel_choice choice,
                      const struct device *device, struct kernel_design designs[MOST_DESIGNS])
{
    size_t count = 0;
    if (choice.kind != KERNEL_PORTABLE && device_suits_cpu_kernel(&device->info))
        for (enum caution caution = FULL_SPEED; caution <= SIMPLIFIED; caution++)
            designs[count++] = make_design(plan, device, KERNEL_CPU, caution);
    if (choice.kind != KERNEL_CPU)
        for (enum caution caution = FULL_SPEED; caution <= UNOPTIMISED; caution++)
            designs[count++] = make_design(plan, device, KERNEL_PORTABLE, caution);
    for (size_t k = 0; k < count; k++) {
        designs[k].part = choice.part;
        if (choice.part == WALK_ALONE)
            designs[k].splat = SPLAT_NOWHERE;
        if (choice.part == SCATTER_ALONE)
            designs[k].walk = PRETENDED;
    }
    return choice.is_strict ? 1 : count;
}

const char *design_name(const struct kernel_design *design)
{
    static const char *const NAMES[][UNOPTIMISED + 1] = {
        [KERNEL_CPU] = {"cpu", "simplified cpu"},
        [KERNEL_PORTABLE] = {"portable", "simplified portable", "unoptimised portable"}};
    return NAMES[design->kind][design->caution];
}
