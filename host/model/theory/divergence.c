#include "model/theory/divergence.h"

#include <math.h>

#include "model/theory/exponent.h"

enum { LONGER_PILOT = 1 << 19 };

static const char ADVICE[] = "Make the maps smaller or the expanding ones rarer, or set walk: "
                             "{escape: R}, with R below 1e30, to restart the walkers that pass R";

static const char *say_that_maps_expand(double exponent, struct arena *arena)
{
    return arena_format(arena,
                        "the walkers diverge to infinity: on average the maps expand distances by "
                        "a factor of %.5g a step, where they must contract. %s",
                        exp(exponent), ADVICE);
}

static const char *say_why_no_point_is_left(const struct scene *scene, const struct pilot *pilot,
                                            struct arena *arena)
{
    if (!pilot->escapes || scene->walk.escape >= USUAL_ESCAPE)
        return "no map gives a finite point from `start`: the walkers diverge at their first step";
    return arena_format(arena,
                        "every step from `start` gives a coordinate beyond walk.escape, which is "
                        "%g, so no point is left to draw. Raise walk.escape, or move `start`",
                        scene->walk.escape);
}

/* Where the choice of maps does not depend on the point, the exponent's sign decides. */
static const char *affine_divergence(const struct scene *scene, const struct states *states,
                                     struct arena *arena)
{
    const struct trend trend = exponent_trend(scene, states);
    if (trend.kind == TREND_EXPANDS)
        return say_that_maps_expand(trend.exponent, arena);
    if (trend.kind == TREND_WANDERS)
        return arena_format(arena,
                            "the walkers diverge: on average the maps do not contract measurably, "
                            "so chance takes the points beyond any bound. %s",
                            ADVICE);
    return NULL;
}

static bool is_often_far_away(const struct pilot *pilot, const struct scene *scene)
{
    size_t far = 0;
    for (size_t i = 0; i < pilot->count; i++)
        far += walker_is_far(scene, pilot->points[i].point);
    return far > pilot->count / 8;
}

/*
 * Any other system may be chaotic in a bounded set, so its exponent is not enough: the walkers must
 * be seen to leave. Nor is that enough, since a pole throws out the walkers of maps that contract.
 */
static const char *observed_divergence(const struct scene *scene, const struct pilot *pilot,
                                       struct arena *arena)
{
    if (!pilot->escapes || !is_often_far_away(pilot, scene))
        return NULL;
    if (pilot->exponent > 0)
        return say_that_maps_expand(pilot->exponent, arena);
    if (pilot->comes_back)
        return NULL;
    return arena_format(arena, "the walkers diverge to infinity, and never come back. %s", ADVICE);
}

/* Walkers that leave slowly are still on their way when a pilot ends. */
static const char *slow_divergence(const struct scene *scene, const struct states *states,
                                   struct arena *arena)
{
    struct arena scratch = {0};
    const struct pilot longer = pilot_run(scene, states, LONGER_PILOT, &scratch);
    const char *divergence = observed_divergence(scene, &longer, arena);
    arena_free(&scratch);
    return divergence;
}

const char *divergence_of(const struct scene *scene, const struct states *states,
                          const struct pilot *pilot, struct arena *arena)
{
    if (!pilot->count)
        return say_why_no_point_is_left(scene, pilot, arena);
    if (scene->walk.escape < USUAL_ESCAPE)
        return NULL;
    if (scene_is_affine(scene) && !driver_chooses(&scene->driver, CHOICE_BY_FORMULAS))
        return affine_divergence(scene, states, arena);
    /* What follows is a guess from a trial run. An escape and a view that were given overrule it.
     */
    if (scene->walk.escape > USUAL_ESCAPE && scene->has_view)
        return NULL;
    if (!pilot->escapes && pilot->exponent > NEUTRAL && is_often_far_away(pilot, scene))
        return slow_divergence(scene, states, arena);
    return observed_divergence(scene, pilot, arena);
}

static bool bounds_pass(const struct recursion *recursion, const struct box *gates, double escape)
{
    const struct affine identity = affine_identity(recursion->dimension);
    const struct box box = bounds_of_samples(recursion, gates, &identity);
    for (int axis = 0; axis < AXES; axis++)
        if (fmax(-box.low[axis], box.high[axis]) > escape * (1 + 1e-9))
            return true;
    return false;
}

const char *escape_obstacle(const struct scene *scene, const struct recursion *recursion,
                            const struct box *gates, const struct pilot *pilot)
{
    const double escape = scene->walk.escape;
    const bool cuts =
        gates ? (escape < USUAL_ESCAPE || pilot->escapes) && bounds_pass(recursion, gates, escape)
              : escape < DISTANT_ESCAPE && pilot->escapes;
    return cuts ? "its walk.escape cuts off a part of the attractor" : NULL;
}
