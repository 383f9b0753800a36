#include "engine/samplers/guiding.h"

#include "engine/samplers/planning.h"

/* A smaller gain is within the pilot's error. */
#define LEAST_GAIN 1.15

/* The guided sampler for a plan that has the sampler of `auto`. */
static const struct sampler *guided_sampler(const struct plan *plan)
{
    return sampler_find(plan->focused ? SAMPLER_GUIDED_LEAVES : SAMPLER_POPULATION);
}

static struct guide_outlook try_guide(struct plan *plan)
{
    const char *obstacle = plan->canvas.shown == 1 ? "its picture is a bar chart"
                                                   : plan_set_sampler(plan, guided_sampler(plan));
    if (obstacle)
        return (struct guide_outlook){.obstacle = obstacle};
    plan_exposure(plan);
    return plan->sampler->make_guide(plan);
}

void guiding_undo(struct plan *plan, enum sampler_id usual)
{
    if (plan->sampler->id != usual)
        plan_set_sampler(plan, sampler_find(usual));
    plan->guide = (struct guide){0};
}

const char *guiding_find(struct plan *plan)
{
    const enum sampler_id usual = plan->sampler->id;
    const struct guide_outlook outlook = try_guide(plan);
    if (!outlook.obstacle && outlook.gain >= LEAST_GAIN)
        return NULL;
    guiding_undo(plan, usual);
    plan->guide.sampler = usual;
    return outlook.obstacle ? outlook.obstacle : "it would not make this picture clean any sooner";
}

void guiding_insist(struct plan *plan)
{
    const enum sampler_id usual = plan->sampler->id;
    if (try_guide(plan).obstacle && !plan->guide.sampler)
        guiding_undo(plan, usual);
}

/* A guide from a file may name a sampler that this scene cannot have. */
bool guiding_adopt(struct plan *plan, const struct guide *guide)
{
    const enum sampler_id usual = plan->sampler->id;
    const struct sampler *sampler = sampler_find(guide->sampler);
    const bool is_possible = guide->sampler == usual || (sampler && sampler->load_guide &&
                                                         (plan->focused || !sampler->is_focused) &&
                                                         !plan_set_sampler(plan, sampler));
    if (is_possible && plan_load_guide(plan, guide))
        return true;
    guiding_undo(plan, usual);
    return false;
}

double guiding_gain(struct plan *plan)
{
    const enum sampler_id usual = plan->sampler->id;
    const struct guide_outlook outlook = try_guide(plan);
    guiding_undo(plan, usual);
    return outlook.obstacle ? 1 : outlook.gain;
}
