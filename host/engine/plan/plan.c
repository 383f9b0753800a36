#include "engine/plan/plan.h"

#include <stdlib.h>
#include <string.h>

#include "engine/plan/identify.h"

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
    plan->lifetimes = NULL;
}

void plan_set_leaves(struct plan *plan, const struct copy *copies, size_t count)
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
    plan->hit_scale = 1;
    plan->leaf_count = count;
    plan->mass = plan->mass_before[count];
}

void plan_weigh_leaves(struct plan *plan, uint32_t *weights)
{
    free(plan->weights);
    plan->weights = weights;
    for (size_t i = 0; i < plan->leaf_count; i++)
        plan->mass_before[i + 1] = plan->mass_before[i] + plan->masses[i] / weights[i];
    plan->hit_scale = plan->mass_before[plan->leaf_count] / plan->mass;
}

struct copy plan_whole_copy(const struct scene *scene, const struct canvas *canvas)
{
    const struct map *camera = &scene->camera;
    const struct affine to_cells = canvas_map(canvas);
    const struct affine seen =
        camera->is_affine ? affine_compose(&to_cells, &camera->affine) : to_cells;
    struct copy whole = {.tinting = camera->is_affine ? camera->tinting : (struct tinting){1, 0},
                         .mass = 1,
                         .window = {0, 0, canvas->width, canvas->height}};
    memcpy(whole.row, seen.m, sizeof whole.row);
    return whole;
}

bool plan_load_guide(struct plan *plan, const struct guide *guide)
{
    if (plan->sampler->load_guide && !plan->sampler->load_guide(plan, guide))
        return false;
    uint8_t *bytes = ARENA_NEW(&plan->arena, uint8_t, guide->byte_count + 1);
    if (guide->byte_count)
        memcpy(bytes, guide->bytes, guide->byte_count);
    plan->guide = *guide;
    plan->guide.bytes = bytes;
    plan->identity = plan_identify(plan);
    if (plan->sampler->mend_tables)
        plan->sampler->mend_tables(plan);
    return true;
}

void plan_free(struct plan *plan)
{
    free_leaves(plan);
    tables_free(&plan->tables);
    warnings_free(&plan->warnings);
    arena_free(&plan->arena);
    *plan = (struct plan){0};
}
