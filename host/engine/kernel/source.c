#include "engine/kernel/source.h"

#include "base/embedded.h"
#include "engine/kernel/macros.h"
#include "engine/plan/formulas.h"

static const char *const SPLAT_FILES[] = {
    [SPLAT_PORTABLE] = "kernels/splats/portable.cl",
    [SPLAT_PATCH] = "kernels/splats/patch.cl",
    [SPLAT_BUCKETS] = "kernels/splats/buckets.cl",
    [SPLAT_NOWHERE] = "kernels/splats/nowhere.cl",
};

static const char *driver_file(const struct tables *tables)
{
    return tables->leg_bits ? "kernels/samplers/focused/legs.cl"
                            : driver_traits(&tables->walked->driver)->kernel_file;
}

/* The #line directive makes a compiler's messages name the real file and line. */
static void add_file(struct text *source, const char *path)
{
    if (!path)
        return;
    text_printf(source, "#line 1 \"%s\"\n", path);
    text_add(source, embedded_find(EMBEDDED_KERNELS, path));
}

static void add_arithmetic(const struct device_info *device, unsigned lanes, enum caution caution,
                           struct text *source)
{
    macros_define_device(device, lanes, caution, source);
    add_file(source, "kernels/layout.h");
    add_file(source, "kernels/lanes.cl");
    add_file(source, "kernels/philox.cl");
    add_file(source, "kernels/math.cl");
}

void source_of_probe(const struct device_info *device, unsigned lanes, struct text *source)
{
    add_arithmetic(device, lanes, FULL_SPEED, source);
    add_file(source, "kernels/probe.cl");
}

void source_of_walk(const struct device_info *device, const struct plan *plan,
                    const struct kernel_design *design, struct text *source)
{
    macros_define_walk(plan, design, source);
    add_arithmetic(device, design->lanes, design->caution, source);
    add_file(source, "kernels/shuffle.cl");
    add_file(source, plan->sampler->early_file);
    add_file(source, "kernels/walker.cl");
    text_add(source, "#line 1 \"formulas from host/engine/plan/formulas.c\"\n");
    formulas_emit(&plan->tables, source);
    add_file(source, "kernels/maps.cl");
    add_file(source, driver_file(&plan->tables));
    add_file(source, "kernels/histogram.cl");
    add_file(source, "kernels/sample.cl");
    for (size_t k = 0; k < COUNT_OF(plan->sampler->late_files); k++)
        add_file(source, plan->sampler->late_files[k]);
    add_file(source, design->walk.file);
    add_file(source, "kernels/packets.cl");
    add_file(source, SPLAT_FILES[design->splat]);
}
