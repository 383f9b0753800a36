#include "engine/samplers/plain/plain.h"
#include "engine/samplers/population/population.h"
#include "engine/samplers/population/tables.h"

#include "base/alias.h"
#include "engine/kernel/macros.h"

#define KERNELS "kernels/samplers/population/"

static const char *lay_leaves(struct plan *plan)
{
    const char *obstacle = guide_obstacle(&plan->survey);
    return obstacle ? obstacle : PLAIN_SAMPLER.lay_leaves(plan);
}

static void build_tables(struct plan *plan)
{
    guide_build_tables(&plan->tables, &plan->survey, plain_lifetime(plan, 1), &plan->arena);
}

static bool load_guide(struct plan *plan, const struct guide *guide)
{
    plan->hit_scale = 1 / (double)guide->unit;
    return guide_load(&plan->tables, guide);
}

static void define_macros(const struct plan *plan, struct text *source)
{
    const struct tables *tables = &plan->tables;
    const struct macro macros[] = {
        {"BRANCHES", tables->branch_count},               /* that the guide tells apart */
        {"MAPS_A_BRANCH", tables->maps_a_branch},         /* at most */
        {"BRANCH_BITS", bits_for(tables->maps_a_branch)}, /* enough to number those */
        {"STRATA", tables->has_strata},                   /* 1 if some map has several branches */
    };
    macros_define(macros, COUNT_OF(macros), source);
}

const struct sampler POPULATION_SAMPLER = {
    .id = SAMPLER_POPULATION,
    .weighs_each_hit = true,
    .crew = POPULATION,
    .lay_leaves = lay_leaves,
    .build_tables = build_tables,
    .make_guide = population_make_guide,
    .load_guide = load_guide,
    .walk_packet = population_walk_packet,
    .define_macros = define_macros,
    .early_file = KERNELS "scramble.cl",
    .late_file = KERNELS "population.cl",
    .cpu_walk = &(const struct walk){KERNELS "cpu_walk.cl", true, 1},
    .group_walk = &(const struct walk){KERNELS "group_walk.cl", true, 1, POPULATION},
};
