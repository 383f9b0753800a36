#include "engine/samplers/guided_leaves/guided_leaves.h"

#include <stdlib.h>

#include "engine/reference/reference.h"
#include "engine/samplers/focused/focused.h"
#include "engine/samplers/sketch.h"

enum { SKETCH_CELLS = 1 << 18, ALL_POINTS = 1 << 21, FEWEST_POINTS = 8, MOST_POINTS = 256 };

#define FLOOR 0.08       /* of the mean worth, added to all, so that no leaf is starved */
#define LEAF_COST 1.05   /* of a sample, since the leaves are smaller than focused sampling's */
#define UNPATCHED_COST 3 /* of a sample whose leaf is too large for a patch */

/* The codes rise from a weight of 1 in eight steps an octave, as far as whole numbers allow. */
enum { LAST_WEIGHT_CODE = 160 };
static uint32_t weight_of_code(uint8_t code)
{
    return (8U + code % 8) << MIN(code, LAST_WEIGHT_CODE) / 8 >> 3;
}

struct float_point {
    float at[AXES], tint;
};

/* The survey's points, a row for each gate, picked as the gate would take them. */
struct gate_points {
    struct float_point *particles;
    size_t row;
};

static void pick_points(const struct survey *survey, size_t gate, struct float_point *particles,
                        size_t count)
{
    const struct pilot *pilot = &survey->pilot;
    double *chances = NEW(double, survey->recursion.count), total = 0;
    gate_acceptance(&survey->recursion, gate, chances);
    for (size_t i = 0; i < pilot->count; i++)
        total += chances[pilot->points[i].state];
    double reached = 0;
    for (size_t i = 0, picked = 0; i < pilot->count; i++) {
        const struct pilot_point *point = &pilot->points[i];
        reached += total > 0 ? chances[point->state] / total : 1 / (double)pilot->count;
        for (; picked < count && (double)picked + 0.5 < reached * (double)count; picked++) {
            for (int axis = 0; axis < AXES; axis++)
                particles[picked].at[axis] =
                    to_float(point->point.at[axis] - survey->origin.at[axis]);
            particles[picked].tint = to_float(point->tint);
        }
    }
    free(chances);
}

static struct gate_points gate_points_make(const struct survey *survey)
{
    const size_t gates = survey->recursion.count, row = MAX(16384 / gates, MOST_POINTS);
    const struct gate_points points = {NEW(struct float_point, (gates * row)), row};
    for (size_t gate = 0; gate < gates; gate++)
        pick_points(survey, gate, points.particles + gate * row, row);
    return points;
}

/* Fills the sketch with so many points of each leaf. Returns their places, leaf by leaf. */
static uint32_t *draw_leaves(const struct plan *plan, size_t each, struct sketch *sketch)
{
    const struct gate_points points = gate_points_make(&plan->survey);
    uint32_t *places = NEW(uint32_t, (plan->leaf_count * each));
    sketch->samples = (double)(plan->leaf_count * each);
    for (size_t i = 0, k = 0; i < plan->leaf_count; i++) {
        const struct leaf *leaf = &plan->leaves[i];
        const float weight = (float)(plan->masses[i] / plan->mass * (double)plan->leaf_count);
        for (; k < (i + 1) * each; k++) {
            const struct float_point *point =
                &points.particles[leaf->gate * points.row + k % points.row];
            const struct place view =
                place_through_lens(&leaf->lens, plan->scene->dimension, point->at, point->tint);
            places[k] = sketch_place(
                sketch, (float)leaf->window.left + view.x,
                (float)(plan->canvas.height - leaf->window.top - leaf->window.height) + view.y);
            if (places[k] != NOT_IN_VIEW)
                sketch_add(sketch, places[k], view.tint, weight, 0);
        }
    }
    free(points.particles);
    return places;
}

/* The root mean square of the worths of each leaf's hits. The caller frees them. */
static double *leaf_worths(const struct plan *plan)
{
    const size_t each = CLAMP(ALL_POINTS / plan->leaf_count, FEWEST_POINTS, MOST_POINTS);
    struct sketch sketch = sketch_make(plan, SKETCH_CELLS);
    uint32_t *places = draw_leaves(plan, each, &sketch);
    float *hit_worths = sketch_worths(&sketch);
    double *worths = NEW(double, plan->leaf_count);
    for (size_t i = 0; i < plan->leaf_count; i++) {
        for (const uint32_t *place = places + i * each; place < places + (i + 1) * each; place++)
            worths[i] +=
                *place == NOT_IN_VIEW ? 0 : (double)hit_worths[*place] * hit_worths[*place];
        worths[i] = sqrt(worths[i] / (double)each);
    }
    free(hit_worths);
    free(places);
    sketch_free(&sketch);
    return worths;
}

/* The best weights, times a unit that brings the least of them to 2 if the limit allows. */
static void choose_codes(const struct plan *plan, const double *worths, uint8_t *codes)
{
    double mean = 0, highest = 0;
    for (size_t i = 0; i < plan->leaf_count; i++) {
        mean += plan->masses[i] / plan->mass * worths[i];
        highest = fmax(highest, worths[i]);
    }
    const double top = fmin(2 * highest, MOST_MEAN_WEIGHT * mean);
    for (size_t i = 0; mean > 0 && i < plan->leaf_count; i++) {
        const double weight = top / (worths[i] + FLOOR * mean);
        while (codes[i] < LAST_WEIGHT_CODE && weight_of_code(codes[i] + 1) <= weight)
            codes[i]++;
    }
}

static double cost_of_sample(const struct plan *plan, const struct window *window)
{
    return patch_holds((uint64_t)window->width * window->height, plan->scene->look.channels)
               ? 1
               : UNPATCHED_COST;
}

/* The time of a guided sample over that of a focused one. */
static double cost_of_weights(const struct plan *plan)
{
    double focused = 0, guided = 0;
    for (size_t i = 0; i < plan->leaf_count; i++) {
        const double cost = plan->masses[i] * cost_of_sample(plan, &plan->leaves[i].window);
        focused += cost;
        guided += cost / (plan->weights[i] * plan->hit_scale);
    }
    return guided / focused * LEAF_COST;
}

static double gain_of_weights(const struct plan *plan, const double *worths)
{
    double plain = 0, guided = 0;
    for (size_t i = 0; i < plan->leaf_count; i++) {
        const double variance = plan->masses[i] * worths[i] * worths[i];
        plain += variance;
        guided += variance * plan->weights[i] * plan->hit_scale;
    }
    return guided > 0 ? plain / guided / cost_of_weights(plan) : 1;
}

static const char *lay_leaves(struct plan *plan)
{
    const bool can =
        !focused_lay_leaves(plan, TREE_FOR_GUIDE) && plan->leaf_count && plan->survey.pilot.count;
    return can ? NULL : "no part of it that is in view can be guided";
}

static struct guide_outlook make_guide(struct plan *plan)
{
    double *worths = leaf_worths(plan);
    uint8_t *codes = NEW(uint8_t, plan->leaf_count);
    choose_codes(plan, worths, codes);
    plan_load_guide(plan, &(struct guide){SAMPLER_GUIDED_LEAVES, .bytes = codes,
                                          .byte_count = plan->leaf_count});
    const struct guide_outlook outlook = {.gain = gain_of_weights(plan, worths)};
    free(codes);
    free(worths);
    return outlook;
}

static bool load_guide(struct plan *plan, const struct guide *guide)
{
    if (guide->byte_count != plan->leaf_count)
        return false;
    uint32_t *weights = NEW(uint32_t, plan->leaf_count);
    for (size_t i = 0; i < plan->leaf_count; i++)
        weights[i] = weight_of_code(guide->bytes[i]);
    plan_weigh_leaves(plan, weights);
    return true;
}

const struct sampler GUIDED_LEAVES_SAMPLER = {
    .id = SAMPLER_GUIDED_LEAVES,
    .is_focused = true,
    .crew = USUAL_CREW,
    .lay_leaves = lay_leaves,
    .build_tables = focused_build_tables,
    .make_guide = make_guide,
    .load_guide = load_guide,
    .walk_packet = reference_walk_crews,
};
