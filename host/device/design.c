#include "device/design.h"

#include "base/alias.h"

const char *const KERNEL_NAMES[] = {"auto", "portable", "cpu", NULL};

bool device_suits_cpu_kernel(const struct device_info *device)
{
    return device->runs_native_code && device->local_memory >= CPU_PATCH_BYTES;
}

bool kernel_settle(enum kernel_kind *kind, const struct device_info *device, struct error *error)
{
    if (*kind == KERNEL_AUTO)
        *kind = device_suits_cpu_kernel(device) ? KERNEL_CPU : KERNEL_PORTABLE;
    if (*kind == KERNEL_CPU && !device_suits_cpu_kernel(device))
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

/* As kernels/splat_patch.cl lays it out: rows padded to a power of two, after some spare cells. */
static bool fits_cpu_patch(const struct plan *plan)
{
    const uint64_t cells = ((uint64_t)plan->canvas.height << bits_for(plan->canvas.width)) + CREW;
    return plan->focused ||
           cells * plan->scene->look.channels * sizeof(uint32_t) <= CPU_PATCH_BYTES;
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

/* Costs are those of a vector's step, as in program_cost. Sorting's are from the profile. */
static bool sorting_pays(const struct plan *plan, unsigned lanes)
{
    enum { AFFINE_COST = 16, SORTING_COST = 100, SORTING_COST_A_SHAPE = 40 };
    const struct scene *scene = plan->scene;
    if (plan->focused || scene->driver.kind >= DRIVER_GRAPH)
        return false;
    double unsorted = 0, sorted = SORTING_COST;
    for (size_t m = 0; m < scene->map_count; m++) {
        if (plan->tables.shapes[m] != m)
            continue;
        const double cost =
            scene->maps[m].is_affine ? AFFINE_COST : program_cost(&scene->maps[m].program);
        const double share = share_of_shape(plan, m);
        unsorted += cost * (1 - pow(1 - share, lanes));
        sorted += cost * (share + (double)lanes / (SQUAD_CREWS * CREW)) + SORTING_COST_A_SHAPE;
    }
    return sorted < unsorted;
}

static struct kernel_design design_for_cpu(const struct plan *plan, unsigned lanes)
{
    const bool patched = fits_cpu_patch(plan);
    /* With no patch to serve, a step waits for its own results; so two vectors take turns. */
    if (!patched && lanes < CREW)
        lanes *= 2;
    return (struct kernel_design){sorting_pays(plan, lanes) ? WALK_SORTED : WALK_UNSORTED,
                                  patched ? SPLAT_PATCH : SPLAT_BUCKETS, lanes, patched};
}

struct kernel_design kernel_design(const struct plan *plan, struct kernel_choice choice,
                                   const struct tuning *tuning)
{
    struct kernel_design design = {WALK_UNSORTED, SPLAT_PORTABLE, 1, fits_group_patch(plan)};
    if (choice.kind == KERNEL_CPU)
        design = design_for_cpu(plan, tuning->lanes);
    if (choice.part == WALK_ALONE)
        design.splat = SPLAT_NOWHERE;
    if (choice.part == SCATTER_ALONE)
        design.walk = WALK_PRETENDED;
    return design;
}
