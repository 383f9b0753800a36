#include "engine/samplers/guiding.h"

#include "engine/samplers/verdict.h"

/* A smaller gain is within the pilot's error. */
#define LEAST_GAIN 1.15

/* The plan has the sampler of `auto`. */
static struct verdict try_guide(struct plan *plan)
{
    if (plan->canvas.shown == 1)
        return (struct verdict){.obstacle = "its picture is a bar chart"};
    plan_exposure(plan);
    if (plan->focused)
        return guide_leaves(plan);
    const char *obstacle = guide_obstacle(&plan->survey);
    return obstacle ? (struct verdict){.obstacle = obstacle} : guide_population(plan);
}

void guiding_undo(struct plan *plan, enum sampler_id usual)
{
    if (plan->sampler != usual)
        plan_set_sampler(plan, usual);
    plan->guide = (struct guide){0};
}

const char *guiding_find(struct plan *plan)
{
    const enum sampler_id usual = plan->sampler;
    const struct verdict verdict = try_guide(plan);
    if (!verdict.obstacle && verdict.gain >= LEAST_GAIN)
        return NULL;
    guiding_undo(plan, usual);
    plan->guide.sampler = usual;
    return verdict.obstacle ? verdict.obstacle : "it would not make this picture clean any sooner";
}

void guiding_insist(struct plan *plan)
{
    try_guide(plan);
}

/* A guide from a file may name a sampler that this scene cannot have. */
static bool is_possible(const struct plan *plan, enum sampler_id sampler)
{
    if (sampler == SAMPLER_POPULATION)
        return !guide_obstacle(&plan->survey);
    return sampler == SAMPLER_GUIDED_LEAVES ? plan->focused : sampler == plan->sampler;
}

bool guiding_adopt(struct plan *plan, const struct guide *guide)
{
    const enum sampler_id usual = plan->sampler;
    if (!is_possible(plan, guide->sampler))
        return false;
    if (guide->sampler != usual)
        plan_set_sampler(plan, guide->sampler);
    if (plan_load_guide(plan, guide))
        return true;
    guiding_undo(plan, usual);
    return false;
}

double guiding_gain(struct plan *plan)
{
    const enum sampler_id usual = plan->sampler;
    const struct verdict verdict = try_guide(plan);
    guiding_undo(plan, usual);
    return verdict.obstacle ? 1 : verdict.gain;
}
