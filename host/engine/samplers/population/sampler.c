#include <string.h>

#include "base/alias.h"
#include "engine/kernel/macros.h"
#include "engine/samplers/plain/plain.h"
#include "engine/samplers/population/ages.h"
#include "engine/samplers/population/population.h"
#include "engine/samplers/population/tables.h"

#define KERNELS "kernels/samplers/population/"

static const char *lay_leaves(struct plan *plan)
{
    const char *obstacle = guide_obstacle(&plan->survey);
    return obstacle ? obstacle : PLAIN_SAMPLER.lay_leaves(plan);
}

static void build_edition(struct plan *plan, enum edition edition)
{
    guide_build_tables(&plan->tables, &plan->survey, plain_lifetime(plan, 1), edition,
                       &plan->arena);
}

static void build_tables(struct plan *plan)
{
    build_edition(plan, plan->sampler == &POPULATION_SAMPLER ? EDITION_PRESENT : EDITION_FIRST);
}

/* With the first edition's tables, a graph's weight would wander off. */
static void mend_tables(struct plan *plan)
{
    if (plan->sampler == &POPULATION_SAMPLER || !driver_has_vertices(&plan->scene->driver))
        return;
    tables_free(&plan->tables);
    build_edition(plan, EDITION_FIRST_MENDED);
    guide_load(&plan->tables, &plan->guide);
}

/* The first release's guides have no halvings. */
static bool load_guide(struct plan *plan, const struct guide *guide)
{
    const size_t worth_bytes = guide_worth_bytes(&plan->tables);
    struct halvings halvings;
    const size_t more_bytes = plan->sampler == &POPULATION_SAMPLER ? sizeof halvings : 0;
    if (guide->byte_count != worth_bytes + more_bytes)
        return false;
    memcpy(&halvings, guide->bytes + worth_bytes, more_bytes);
    if (!(more_bytes ? ages_lay_leaves(plan, halvings) : !PLAIN_SAMPLER.lay_leaves(plan)))
        return false;
    guide_load(&plan->tables, guide);
    plan->hit_scale /= guide->unit;
    return true;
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

static const struct walk CPU_WALK = {KERNELS "cpu_walk.cl", true, 1},
                         GROUP_WALK = {KERNELS "group_walk.cl", true, 1, POPULATION};

#define POPULATION_WITH_ID(number)                                                                 \
    {                                                                                              \
        .id = (number), .weighs_each_hit = true, .crew = POPULATION, .lay_leaves = lay_leaves,     \
        .build_tables = build_tables, .make_guide = population_make_guide,                         \
        .load_guide = load_guide, .mend_tables = mend_tables,                                      \
        .walk_packet = population_walk_packet, .define_macros = define_macros,                     \
        .early_file = KERNELS "scramble.cl",                                                       \
        .late_files = {KERNELS "population.cl", KERNELS "classes.cl"}, .cpu_walk = &CPU_WALK,      \
        .group_walk = &GROUP_WALK,                                                                 \
    }

const struct sampler POPULATION_SAMPLER = POPULATION_WITH_ID(SAMPLER_POPULATION),
                     FIRST_POPULATION_SAMPLER = POPULATION_WITH_ID(SAMPLER_FIRST_POPULATION);
