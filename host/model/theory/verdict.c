#include "model/theory/verdict.h"

#include <math.h>

#include "model/theory/divergence.h"

enum { STRETCH_PROBES = 2000 };

/* Nearer to 0 than this, a pilot cannot tell the sign of an exponent. */
#define UNCERTAIN_EXPONENT 2e-3

static struct point image_of(const struct map *map, struct point point, uint32_t member,
                             struct random random)
{
    double results[MOST_RESULTS];
    program_run(&map->program, (double[INPUT_COUNT]){point.at[0], point.at[1], point.at[2], member},
                &random, results);
    return (struct point){{results[0], results[1], results[2]}};
}

double lipschitz_of(const struct scene *scene, size_t map, const struct pilot *pilot)
{
    const struct map *own = &scene->maps[map];
    double largest = own->is_affine ? affine_norm(&own->affine) : NAN;
    for (size_t k = 0; !own->is_affine && pilot->count && k < STRETCH_PROBES; k++) {
        const struct point point = pilot->points[k * pilot->count / STRETCH_PROBES].point;
        const struct random random = {.name = k};
        const uint32_t member = (uint32_t)(k % MIN(own->members, 64)) + 1;
        const double nudge = 1e-6 * (1e-3 + point_distance(point, (struct point){{0}}));
        struct affine derivative = {{{0}}};
        for (unsigned axis = 0; axis < scene->dimension; axis++) {
            struct point before = point, after = point;
            before.at[axis] -= nudge;
            after.at[axis] += nudge;
            before = image_of(own, before, member, random);
            after = image_of(own, after, member, random);
            for (unsigned row = 0; row < AXES; row++)
                derivative.m[row][axis] = (after.at[row] - before.at[row]) / (2 * nudge);
        }
        largest = fmax(largest, affine_norm(&derivative));
    }
    return largest;
}

static bool has_infinitely_many_maps(const struct scene *scene)
{
    for (size_t m = 0; m < scene->map_count; m++)
        if (scene->maps[m].members == LAW_LAST || scene->maps[m].program.uniforms)
            return true;
    return false;
}

static const char *theorem_for(const struct scene *scene, bool contracts)
{
    const struct driver_traits *traits = driver_traits(&scene->driver);
    if (traits->choice == CHOICE_BY_FORMULAS && scene->driver.floor == 0)
        return NULL;
    return contracts ? traits->theorem_if_contracting : traits->theorem_if_contracting_on_average;
}

static const char *driver_caveat(const struct scene *scene, const struct states *states)
{
    if (scene->driver.period_letters)
        return " The driver repeats, so it is not disjunctive: the orbit tends to a finite cycle, "
               "which only approximates the attractor.";
    if (driver_chooses(&scene->driver, CHOICE_BY_FORMULAS))
        return scene->driver.floor > 0
                   ? " With adaptive odds the theory promises the set, and not one measure on it."
                   : " With a floor of 0, parts of the attractor may never be drawn.";
    if (scene->driver.next.result_count)
        return " That assumes that the chain is ergodic, which cannot be told from its formula.";
    if (driver_has_vertices(&scene->driver))
        return "";
    if (states->closed_classes > 1)
        return " But the chain is reducible, so the limit depends on the first state, and no "
               "theorem gives a single measure; renders start evenly in all states.";
    if (states->period > 1)
        return " The chain is periodic, so the law of the n-th point cycles; averages over time, "
               "which are what is drawn, still converge.";
    return states->irreducible ? "" : " The chain leaves some states for good; they get no mass.";
}

static struct verdict neutral_verdict(const struct scene *scene, bool nonexpansive)
{
    if (has_infinitely_many_maps(scene) && nonexpansive)
        return (struct verdict){
            UNDECIDED, "Leśniak, theorems 3 and 10",
            "The maps do not contract, and none expands. If the system has an attractor, an orbit "
            "with a disjunctive driver fills it; no measure is promised."};
    const struct driver_traits *traits = driver_traits(&scene->driver);
    if (traits->states == STATES_NONE && traits->choice != CHOICE_OF_LETTERS)
        return (struct verdict){UNDECIDED, "Barnsley and Vince, theorem 1",
                                "The maps do not contract, even on average. If the system has an "
                                "attractor and the start is in its basin, the orbit fills it with "
                                "probability 1; no measure is promised."};
    return (struct verdict){UNDECIDED, NULL,
                            "The maps do not contract, even on average, and with this driver none "
                            "of the theorems applies."};
}

struct verdict verdict_on(const struct scene *scene, const struct states *states,
                          const struct pilot *pilot, const double *lipschitz, struct arena *arena)
{
    double largest = 0;
    for (size_t m = 0; m < scene->map_count; m++)
        largest = fmax(largest, lipschitz[m]);
    const char *divergence = divergence_of(scene, states, pilot, arena);
    if (divergence)
        return (struct verdict){DIVERGES, NULL,
                                arena_format(arena, "No theorem applies: %s.", divergence)};
    const bool contracts = largest < 1 - 1e-9;
    if (!contracts && pilot->exponent > UNCERTAIN_EXPONENT)
        return (struct verdict){UNDECIDED, NULL,
                                "Nearby walkers drift apart, so none of the theorems applies. The "
                                "orbits may still fill a bounded set, as chaotic ones do."};
    if (!contracts && pilot->exponent > -UNCERTAIN_EXPONENT)
        return neutral_verdict(scene, largest < 1 + 1e-6);
    const char *theorem = states->closed_classes > 1 && !driver_has_vertices(&scene->driver)
                              ? NULL
                              : theorem_for(scene, contracts);
    const char *reason =
        contracts ? "Every map contracts" : "The maps contract on average, though not one by one";
    return (struct verdict){
        theorem ? CONVERGES : UNDECIDED, theorem,
        arena_format(arena, "%s%s, so walkers forget where they started%s.%s", reason,
                     scene_is_affine(scene) ? "" : " (as far as a trial run shows)",
                     theorem ? " and the chaos game converges" : "", driver_caveat(scene, states))};
}
