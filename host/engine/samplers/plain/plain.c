#include "engine/samplers/plain/plain.h"

#include "engine/reference/reference.h"

enum { USUAL_LENGTH = 4096 };

static const char *lay_leaves(struct plan *plan)
{
    const struct copy whole = plan_whole_copy(plan->scene, &plan->canvas);
    plan_set_leaves(plan, &whole, 1);
    return NULL;
}

/*
 * The burn-in must shrink an error to less than a cell, and the walk is made long enough for the
 * burn-in to cost little.
 */
struct lifetime plain_lifetime(const struct plan *plan, uint32_t round)
{
    const struct scene *scene = plan->scene;
    const uint32_t steps = scene->walk.burn_in >= 0
                               ? (uint32_t)scene->walk.burn_in
                               : burn_in_for(plan->survey.pilot.exponent,
                                             MAX(plan->canvas.width, plan->canvas.height));
    const uint32_t burn_in = MIN(steps * (scene->driver.turns ? 1 : round), LONGEST_WALK);
    const uint32_t length =
        scene->walk.length ? scene->walk.length : CLAMP(16 * burn_in, USUAL_LENGTH, LONGEST_WALK);
    return (struct lifetime){burn_in, DIVIDE_UP(length, round) * round};
}

static void build_tables(struct plan *plan)
{
    const uint32_t round = (uint32_t)driver_points(&plan->scene->driver);
    tables_begin(&plan->tables, plan->scene, false, plain_lifetime(plan, round));
    tables_add_choices(&plan->tables);
    tables_finish(&plan->tables, &plan->survey);
}

const struct sampler PLAIN_SAMPLER = {
    .id = SAMPLER_PLAIN,
    .crew = USUAL_CREW,
    .lay_leaves = lay_leaves,
    .build_tables = build_tables,
    .walk_packet = reference_walk_crews,
};
