#include "device/source.h"

#include "plan/formulas.h"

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

static bool fits_patch(const struct plan *plan, uint64_t words)
{
    return plan->focused ||
           (uint64_t)plan->canvas.width * plan->canvas.height * plan->scene->look.channels <= words;
}

enum splat kernel_splat(const struct plan *plan, struct kernel_choice choice)
{
    if (choice.part == WALK_ALONE)
        return SPLAT_NOWHERE;
    if (choice.kind == KERNEL_PORTABLE)
        return SPLAT_PORTABLE;
    return fits_patch(plan, CPU_PATCH_BYTES / sizeof(uint32_t) / 2 - 4 * CREW) ? SPLAT_PATCH
                                                                               : SPLAT_BUCKETS;
}

void kernel_preamble(unsigned lanes, struct text *source)
{
    text_printf(source, "#define LANES %u\n", lanes);
    source_add_file(source, "layout.h");
    source_add_file(source, "lanes.cl");
    source_add_file(source, "philox.cl");
    source_add_file(source, "math.cl");
}

void kernel_source(const struct plan *plan, struct kernel_choice choice, unsigned lanes,
                   struct text *source)
{
    static const char *const SPLAT_FILES[] = {"splat_portable.cl", "splat_patch.cl",
                                              "splat_buckets.cl", "splat_nowhere.cl"};
    const enum splat splat = kernel_splat(plan, choice);
    formulas_define(&plan->tables, source);
    if (splat == SPLAT_PORTABLE)
        text_printf(source, "#define PATCHED %d\n", fits_patch(plan, GROUP_PATCH_WORDS));
    if (choice.part == SCATTER_ALONE)
        text_add(source, "#define SCATTER_ALONE\n");
    kernel_preamble(lanes, source);
    source_add_file(source, "walker.cl");
    formulas_emit(&plan->tables, source);
    source_add_file(source, "maps.cl");
    source_add_file(source, formulas_driver_file(&plan->tables));
    source_add_file(source, "histogram.cl");
    source_add_file(source, "walk.cl");
    source_add_file(source, SPLAT_FILES[splat]);
}
