#include "engine/plan/plan.h"

#include <math.h>
#include <stdlib.h>

#include "engine/plan/identify.h"
#include "engine/samplers/planning.h"

enum { FOCUSED_LENGTH = 1024, PLAIN_LENGTH = 4096, LONGEST_WALK = 16384 };

#define VAST_VIEW 1e8

/*
 * A lens counts rows upwards, as y does, so that a point on the edge between two cells goes to the
 * higher one along both axes.
 */
static struct leaf leaf_of(const struct copy *copy, struct point origin)
{
    const double corner[2] = {copy->window.left, copy->window.top + copy->window.height};
    struct leaf leaf = {.gate = copy->gate, .window = copy->window};
    for (int r = 0; r < 2; r++) {
        const double sign = r ? -1 : 1;
        double shift = copy->row[r][SHIFT] - corner[r];
        for (int axis = 0; axis < AXES; axis++) {
            leaf.lens.row[r][axis] = to_float(sign * copy->row[r][axis]);
            shift += copy->row[r][axis] * origin.at[axis];
        }
        leaf.lens.row[r][SHIFT] = to_float(sign * shift);
    }
    leaf.lens.keep = to_float(copy->tinting.keep * PALETTE_SIZE);
    leaf.lens.add = to_float(copy->tinting.add * PALETTE_SIZE);
    return leaf;
}

static void free_leaves(struct plan *plan)
{
    free(plan->leaves);
    free(plan->masses);
    free(plan->mass_before);
    free(plan->weights);
    plan->weights = NULL;
}

static void adopt_copies(struct plan *plan, const struct copy *copies, size_t count)
{
    free_leaves(plan);
    plan->leaves = NEW(struct leaf, count);
    plan->masses = NEW(double, count);
    plan->mass_before = NEW(double, count + 1);
    for (size_t i = 0; i < count; i++) {
        plan->leaves[i] = leaf_of(&copies[i], plan->survey.origin);
        plan->masses[i] = copies[i].mass;
        plan->mass_before[i + 1] = plan->mass_before[i] + copies[i].mass;
    }
    plan->leaf_count = count;
    plan->mass = plan->mass_before[count];
}

static void sample_plainly(struct plan *plan)
{
    const struct map *camera = &plan->scene->camera;
    const struct affine to_cells = canvas_map(&plan->canvas);
    const struct affine seen =
        camera->is_affine ? affine_compose(&to_cells, &camera->affine) : to_cells;
    struct copy whole = {.tinting = camera->is_affine ? camera->tinting : (struct tinting){1, 0},
                         .mass = 1,
                         .window = {0, 0, plan->canvas.width, plan->canvas.height}};
    for (int r = 0; r < 2; r++)
        for (int column = 0; column <= AXES; column++)
            whole.row[r][column] = seen.m[r][column];
    adopt_copies(plan, &whole, 1);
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
static bool focus_pays(const struct plan *plan, const struct tree *tree)
{
    const struct walk_rules *rules = &plan->scene->walk;
    const double cells = (double)plan->canvas.width * plan->canvas.height;
    const double plain_cost = cells <= 0x1p14 ? 1 : cells <= 0x1p27 ? 4 : 16;
    const bool starts_show =
        rules->burn_in >= 0 && plan->survey.pilot.exponent * (double)rules->burn_in > -5;
    return !starts_show && tree->cost * tree->mass <= plain_cost * (1 + 1e-9);
}

static void try_focus(struct plan *plan)
{
    const struct scene *scene = plan->scene;
    const char *obstacle = survey_obstacle_to_focus(&plan->survey);
    if (!obstacle) {
        const struct tree tree = tree_grow(&plan->survey, &plan->canvas, TREE_BY_MASS);
        obstacle = tree.usable ? NULL : "its chain comes back to most states too seldom";
        plan->focused =
            tree.usable && (scene->sampling == SAMPLING_FOCUSED || focus_pays(plan, &tree));
        if (plan->focused)
            adopt_copies(plan, tree.copies, tree.count);
        free(tree.copies);
    }
    if (obstacle && scene->sampling == SAMPLING_FOCUSED)
        warnings_add(&plan->warnings,
                     "%s cannot have focused sampling, because %s; sampling plainly", scene->origin,
                     obstacle);
}

/*
 * The burn-in must shrink an error to less than a cell, and the walk is made long enough for the
 * burn-in to cost little. A graph's vertices give samples in rotation, so there the length is a
 * multiple of their number.
 */
static struct lifetime find_lifetime(const struct plan *plan)
{
    const struct scene *scene = plan->scene;
    const double exponent = plan->survey.pilot.exponent;
    if (plan->focused) {
        const uint32_t burn_in = burn_in_for(exponent, 4 * TILE);
        return (struct lifetime){burn_in, CLAMP(16 * burn_in, FOCUSED_LENGTH, LONGEST_WALK)};
    }
    const bool takes_turns = driver_has_vertices(&scene->driver) && !plan_has_population(plan);
    const uint32_t round = takes_turns ? (uint32_t)scene->driver.state_count : 1;
    const uint32_t steps =
        scene->walk.burn_in >= 0
            ? (uint32_t)scene->walk.burn_in
            : burn_in_for(exponent, MAX(plan->canvas.width, plan->canvas.height));
    const uint32_t burn_in = MIN(steps * (scene->driver.turns ? 1 : round), LONGEST_WALK);
    const uint32_t length =
        scene->walk.length ? scene->walk.length : CLAMP(16 * burn_in, PLAIN_LENGTH, LONGEST_WALK);
    return (struct lifetime){burn_in, DIVIDE_UP(length, round) * round};
}

static void build_tables(struct plan *plan)
{
    tables_free(&plan->tables);
    plan->hit_scale = 1;
    if (plan_has_population(plan))
        guide_build_tables(&plan->tables, &plan->survey, find_lifetime(plan), &plan->arena);
    else
        tables_build(&plan->tables, &plan->survey, plan->focused, find_lifetime(plan));
    plan->identity = plan_identify(plan);
}

void plan_set_sampler(struct plan *plan, enum sampler_id sampler)
{
    plan->sampler = sampler;
    plan->focused = sampler == SAMPLER_FOCUSED || sampler == SAMPLER_GUIDED_LEAVES;
    if (plan->focused) {
        const struct tree tree =
            tree_grow(&plan->survey, &plan->canvas,
                      sampler == SAMPLER_FOCUSED ? TREE_BY_MASS : TREE_FOR_GUIDE);
        adopt_copies(plan, tree.copies, tree.usable ? tree.count : 0);
        free(tree.copies);
    } else {
        sample_plainly(plan);
    }
    build_tables(plan);
}

/* A leaf whose hits weigh more gets fewer samples. */
static void weigh_leaves(struct plan *plan, const uint8_t *codes)
{
    plan->weights = NEW(uint32_t, plan->leaf_count);
    for (size_t i = 0; i < plan->leaf_count; i++) {
        plan->weights[i] = guide_leaf_weight(codes[i]);
        plan->mass_before[i + 1] = plan->mass_before[i] + plan->masses[i] / plan->weights[i];
    }
    plan->hit_scale = plan->mass_before[plan->leaf_count] / plan->mass;
}

bool plan_load_guide(struct plan *plan, const struct guide *guide)
{
    if (plan_has_population(plan)) {
        if (!guide_load(&plan->tables, guide))
            return false;
        plan->hit_scale = 1 / (double)guide->unit;
    } else if (plan->sampler == SAMPLER_GUIDED_LEAVES) {
        if (guide->byte_count != plan->leaf_count || !plan->leaf_count)
            return false;
        weigh_leaves(plan, guide->bytes);
    }
    plan->guide = guide_copy(guide, &plan->arena);
    plan->identity = plan_identify(plan);
    return true;
}

bool plan_make(struct plan *plan, const struct scene *scene, struct error *error)
{
    const struct look *look = &scene->look;
    *plan = (struct plan){.scene = scene};
    if (!survey_make(&plan->survey, scene, &plan->arena, error))
        return false;
    if (plan->survey.states.closed_classes > 1 && !driver_has_vertices(&scene->driver))
        warnings_add(
            &plan->warnings,
            "%s: the chain is reducible, so the measure depends on the first state; the walkers "
            "start evenly in all of them",
            scene->origin);
    else if (!plan->survey.states.irreducible && !driver_has_vertices(&scene->driver))
        warnings_add(
            &plan->warnings,
            "%s: the chain is reducible: it leaves some states for good, and they are not drawn",
            scene->origin);
    warn_of_vast_view(plan);
    plan->canvas = canvas_of_look(&plan->survey.view, scene->shown, look, look->supersample);
    if (scene->sampling != SAMPLING_PLAIN)
        try_focus(plan);
    plan->sampler = plan->focused ? SAMPLER_FOCUSED : SAMPLER_PLAIN;
    if (!plan->focused) {
        sample_plainly(plan);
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

void plan_free(struct plan *plan)
{
    free_leaves(plan);
    tables_free(&plan->tables);
    warnings_free(&plan->warnings);
    arena_free(&plan->arena);
    *plan = (struct plan){0};
}
