#include "model/theory/exponent.h"

#include <math.h>
#include <stdlib.h>

#include "model/theory/pilot.h"

enum {
    WALKERS = 32,
    FIRST_LENGTH = 1 << 8,
    LENGTH_TO_CONVICT = 1 << 14, /* a shorter walk may miss the rare maps that contract most */
    LAST_LENGTH = 1 << 18
};

/* The sign of an exponent is clear once it lies this many standard errors from 0. */
#define CLEAR_ERRORS 4

/* In nats. Maps that only turn and skew may stretch an error by less than this for a while. */
#define CLEAR_GROWTH 20

#define ROUNDING 1e-12 /* of an exact exponent */

bool exponent_exact(const struct scene *scene, const struct recursion *recursion, double *exponent)
{
    if (driver_has_vertices(&scene->driver))
        return false;
    double sum = 0;
    for (size_t r = 0; r < recursion->root_count; r++) {
        const struct affine *map = &scene->maps[recursion->roots[r].map].affine;
        const double ratio = affine_norm(map);
        if (fabs(pow(ratio, scene->dimension) - fabs(affine_determinant(map, scene->dimension))) >
            1e-12 * pow(ratio, scene->dimension))
            return false;
        sum += recursion->roots[r].chance * log(ratio);
    }
    *exponent = sum;
    return true;
}

/* What independent walkers show after the same number of steps. */
struct evidence {
    double exponent, error; /* their mean, and its standard error */
    bool far, escaped;      /* whether any of them is far away or has been, and has escaped */
};

static struct evidence walk_until(struct walker *walkers, uint64_t length)
{
    struct evidence evidence = {0};
    for (struct walker *walker = walkers; walker < walkers + WALKERS; walker++) {
        while (walker->step < length)
            walker_step(walker);
        evidence.exponent += walker_exponent(walker) / WALKERS;
        evidence.escaped = evidence.escaped || walker->escaped;
        for (size_t v = 0; v < walker->particle_count; v++)
            evidence.far = evidence.far || walker_is_far(walker->scene, walker->particles[v].point);
    }
    double squares = 0;
    for (size_t k = 0; k < WALKERS; k++)
        squares += pow(walker_exponent(&walkers[k]) - evidence.exponent, 2);
    evidence.error = sqrt(squares / (WALKERS * (WALKERS - 1)));
    evidence.far = evidence.far || evidence.escaped;
    return evidence;
}

/*
 * Doubles the walks until they decide. `exact` is the exponent, or NaN. A positive one is not
 * enough: walkers that start in a subspace which the maps keep may never leave it.
 */
static struct trend trend_of_walkers(struct walker *walkers, double exact)
{
    struct evidence seen = {0};
    for (uint64_t length = FIRST_LENGTH; length <= LAST_LENGTH; length *= 2) {
        seen = walk_until(walkers, length);
        if (!isnan(exact)) {
            seen.exponent = exact;
            seen.error = 0;
        }
        const double margin = CLEAR_ERRORS * seen.error + CLEAR_GROWTH / (double)length;
        if (seen.exponent < -margin)
            return (struct trend){TREND_STAYS};
        if (seen.exponent > margin && seen.far && length >= LENGTH_TO_CONVICT)
            return (struct trend){TREND_EXPANDS, seen.exponent};
    }
    const bool may_contract = seen.exponent + 2 * seen.error < -ROUNDING;
    return (struct trend){seen.escaped && !may_contract ? TREND_WANDERS : TREND_STAYS};
}

static struct trend trend_from(const struct scene *scene, const struct states *states, double exact)
{
    struct walker *walkers = NEW(struct walker, WALKERS);
    for (size_t k = 0; k < WALKERS; k++) {
        walker_start(&walkers[k], scene, states, k);
        walkers[k].tracks_growth = true;
    }
    const struct trend trend = trend_of_walkers(walkers, exact);
    free(walkers);
    return trend;
}

/* Moves the visits of every state that can be reached from `state` out of `left`, into `taken`. */
static void take_class(const struct states *states, size_t state, double *left, double *taken)
{
    taken[state] = left[state];
    left[state] = 0;
    for (size_t next = 0; next < states->count; next++)
        if (left[next] > 0 && states->transition[state * states->count + next] > 0)
            take_class(states, next, left, taken);
}

/* Each closed class of a chain has an exponent of its own, and one that expands is enough. */
static struct trend trend_of_classes(const struct scene *scene, const struct states *states,
                                     struct arena *arena)
{
    struct trend trend = {TREND_STAYS};
    double *left = ARENA_NEW(arena, double, states->count);
    for (size_t s = 0; s < states->count; s++)
        left[s] = states->visits[s];
    for (size_t s = 0; s < states->count && trend.kind == TREND_STAYS; s++) {
        if (!(left[s] > 0))
            continue;
        double *visits = ARENA_NEW(arena, double, states->count), total = 0;
        take_class(states, s, left, visits);
        for (size_t k = 0; k < states->count; k++)
            total += visits[k];
        for (size_t k = 0; k < states->count; k++)
            visits[k] /= total;
        struct states class = *states;
        class.visits = visits;
        trend = trend_from(scene, &class, NAN);
    }
    return trend;
}

static bool some_map_stretches(const struct scene *scene)
{
    for (size_t m = 0; m < scene->map_count; m++)
        if (affine_norm(&scene->maps[m].affine) > 1 + NEUTRAL)
            return true;
    return false;
}

static double exact_or_nan(const struct scene *scene, const struct states *states,
                           struct arena *arena)
{
    struct recursion recursion;
    double exponent = NAN;
    if (!recursion_build(&recursion, scene, states, arena))
        exponent_exact(scene, &recursion, &exponent);
    return exponent;
}

struct trend exponent_trend(const struct scene *scene, const struct states *states)
{
    struct trend trend = {TREND_STAYS};
    if (!some_map_stretches(scene))
        return trend;
    struct arena arena = {0};
    struct scene usual = *scene;
    usual.seed = 0;
    usual.walk.escape = USUAL_ESCAPE;
    if (states->closed_classes > 1 && !driver_has_vertices(&scene->driver)) {
        trend = trend_of_classes(&usual, states, &arena);
    } else {
        const double exact = exact_or_nan(scene, states, &arena);
        if (!(exact < -ROUNDING))
            trend = trend_from(&usual, states, exact);
    }
    arena_free(&arena);
    return trend;
}
