#include "engine/samplers/planning.h"

#include "engine/plan/identify.h"
#include "engine/samplers/focused/focused.h"
#include "engine/samplers/guided_leaves/guided_leaves.h"
#include "engine/samplers/plain/plain.h"
#include "engine/samplers/population/population.h"

#define VAST_VIEW 1e8

static const struct sampler *const SAMPLERS[] = {
    &PLAIN_SAMPLER,      &FOCUSED_SAMPLER,          &GUIDED_LEAVES_SAMPLER,
    &POPULATION_SAMPLER, &FIRST_POPULATION_SAMPLER, NULL};

const struct sampler *sampler_find(enum sampler_id id)
{
    for (size_t k = 0; SAMPLERS[k]; k++)
        if (SAMPLERS[k]->id == id)
            return SAMPLERS[k];
    return NULL;
}

static const char *lay_leaves(struct plan *plan, const struct sampler *sampler)
{
    plan->sampler = sampler;
    plan->focused = sampler->is_focused;
    return sampler->lay_leaves(plan);
}

static void build_tables(struct plan *plan)
{
    tables_free(&plan->tables);
    plan->sampler->build_tables(plan);
    plan->identity = plan_identify(plan);
}

const char *plan_set_sampler(struct plan *plan, const struct sampler *sampler)
{
    const char *obstacle = lay_leaves(plan, sampler);
    if (!obstacle)
        build_tables(plan);
    return obstacle;
}

static void warn_of_coarse_floats(struct plan *plan)
{
    const struct lens *lens = &plan->leaves[0].lens;
    if (fmaxf(fabsf(lens->row[0][SHIFT]), fabsf(lens->row[1][SHIFT])) > 0x1p22F)
        warnings_add(
            &plan->warnings,
            "%s: the pixels of this view are finer than the floats of plain sampling, and will "
            "show a grain",
            plan->scene->origin);
}

/* Maps that barely contract on average have a measure, but most of its width is rare excursions. */
static void warn_of_vast_view(struct plan *plan)
{
    const struct survey *survey = &plan->survey;
    const struct scene *scene = survey->scene;
    const double width = survey->view.x[1] - survey->view.x[0];
    if (!scene->has_view && !survey->gates && survey->pilot.comes_back && width > VAST_VIEW)
        warnings_add(
            &plan->warnings,
            "%s: the maps barely contract, so the walkers stray far and the view is %.0e wide; "
            "give a --view to see where they gather",
            scene->origin, width);
}

/*
 * Whether `auto` should focus. The number of samples plays no part, or extending a checkpoint could
 * change its sampler. A scene whose burn-in is so short that the starting points still show is left
 * to plain sampling, which draws them.
 */
static bool focus_pays(const struct plan *plan)
{
    const struct walk_rules *rules = &plan->scene->walk;
    const double cells = (double)plan->canvas.width * plan->canvas.height;
    const double plain_cost = cells <= 0x1p14 ? 1 : cells <= 0x1p27 ? 4 : 16;
    const bool starts_show =
        rules->burn_in >= 0 && plan->survey.pilot.exponent * (double)rules->burn_in > -5;
    return !starts_show && plan->sample_cost <= plain_cost * (1 + 1e-9);
}

static bool try_focus(struct plan *plan)
{
    const struct scene *scene = plan->scene;
    const char *obstacle = lay_leaves(plan, &FOCUSED_SAMPLER);
    if (obstacle && scene->sampling == SAMPLING_FOCUSED)
        warnings_add(&plan->warnings,
                     "%s cannot have focused sampling, because %s; sampling plainly", scene->origin,
                     obstacle);
    return !obstacle && (scene->sampling == SAMPLING_FOCUSED || focus_pays(plan));
}

static void warn_of_reducible_chain(struct plan *plan)
{
    const struct states *states = &plan->survey.states;
    if (!states->irreducible && !driver_has_vertices(&plan->scene->driver))
        warnings_add(&plan->warnings, "%s: the chain is reducible%s", plan->scene->origin,
                     states->closed_classes > 1
                         ? ", so the measure depends on the first state; the walkers start evenly "
                           "in all of them"
                         : ": it leaves some states for good, and they are not drawn");
}

bool plan_make(struct plan *plan, const struct scene *scene, struct error *error)
{
    const struct look *look = &scene->look;
    *plan = (struct plan){.scene = scene};
    if (!survey_make(&plan->survey, scene, &plan->arena, error))
        return false;
    warn_of_reducible_chain(plan);
    warn_of_vast_view(plan);
    plan->canvas = canvas_of_look(&plan->survey.view, scene->shown, look, look->supersample);
    if (scene->sampling == SAMPLING_PLAIN || !try_focus(plan)) {
        lay_leaves(plan, &PLAIN_SAMPLER);
        warn_of_coarse_floats(plan);
    }
    build_tables(plan);
    return true;
}

struct exposure plan_exposure(struct plan *plan)
{
    if (plan->exposure.brightness == 0)
        plan->exposure = exposure_find(&plan->survey);
    return plan->exposure;
}
