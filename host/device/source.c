#include "device/source.h"

#include "plan/formulas.h"

static const char *const WALK_FILES[] = {[WALK_UNSORTED] = "walk.cl",
                                         [WALK_SORTED] = "walk_sorted.cl",
                                         [WALK_PRETENDED] = "walk_pretended.cl"};
static const char *const SPLAT_FILES[] = {[SPLAT_PORTABLE] = "splat_portable.cl",
                                          [SPLAT_PATCH] = "splat_patch.cl",
                                          [SPLAT_BUCKETS] = "splat_buckets.cl",
                                          [SPLAT_NOWHERE] = "splat_nowhere.cl"};

void kernel_preamble(unsigned lanes, struct text *source)
{
    text_printf(source, "#define LANES %u\n", lanes);
    source_add_file(source, "layout.h");
    source_add_file(source, "lanes.cl");
    source_add_file(source, "philox.cl");
    source_add_file(source, "math.cl");
}

void kernel_source(const struct plan *plan, const struct kernel_design *design, struct text *source)
{
    formulas_define(&plan->tables, source);
    text_printf(source, "#define PATCHED %d\n", design->patched);
    text_printf(source, "#define SORTED %d\n", design->walk == WALK_SORTED);
    kernel_preamble(design->lanes, source);
    source_add_file(source, "shuffle.cl");
    source_add_file(source, "walker.cl");
    formulas_emit(&plan->tables, source);
    source_add_file(source, "maps.cl");
    source_add_file(source, formulas_driver_file(&plan->tables));
    source_add_file(source, "histogram.cl");
    source_add_file(source, "sample.cl");
    source_add_file(source, WALK_FILES[design->walk]);
    source_add_file(source, "jobs.cl");
    source_add_file(source, SPLAT_FILES[design->splat]);
}
