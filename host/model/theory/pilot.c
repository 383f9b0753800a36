#include "model/theory/pilot.h"

#include <math.h>
#include <stdlib.h>

enum {
    ORBITS_WITH_STATES = 32,
    SHORTEST_RUN_UP = 128,
    LONGEST_RUN_UP = 1 << 16,
    LONGEST_BURN_IN = 1024,
    MOST_BOX_POINTS = 16384
};

#define FEW_CORNERS 0.125 /* as a share of the steps */

uint32_t burn_in_for(double exponent, double pixels)
{
    if (exponent > -NEUTRAL)
        return LONGEST_BURN_IN / 8;
    /* The factor 1.5 allows for walkers that contract more slowly than the mean. */
    return (uint32_t)fmin(ceil(1.5 * log(16 * pixels) / -fmax(exponent, -1)), LONGEST_BURN_IN);
}

/* The burn-in. It ends when distances have shrunk by e^60, or it is clear that they will not. */
static void run_up(struct walker *walker, size_t longest)
{
    const struct walk_rules *rules = &walker->scene->walk;
    if (rules->burn_in >= 0) {
        while (walker->step < (uint64_t)rules->burn_in)
            walker_step(walker);
        return;
    }
    do
        walker_step(walker);
    while (walker->step < SHORTEST_RUN_UP ||
           (walker->step < longest && walker_exponent(walker) * (double)walker->step > -60 &&
            (walker->step < 2048 || walker_exponent(walker) < -NEUTRAL)));
}

static size_t record_orbit(struct walker *walker, size_t steps, struct pilot_point *points)
{
    size_t count = 0;
    for (size_t step = 0; step < steps; step++) {
        const bool finite = walker_step(walker);
        for (size_t v = 0; finite && v < walker->particle_count; v++) {
            const struct particle *particle = &walker->particles[v];
            points[count++] =
                (struct pilot_point){particle->point, particle->tint, walker_state_of(walker, v),
                                     particle->map, walker->letter};
        }
    }
    return count;
}

/*
 * A driver without states gets one long orbit, which explores furthest if the maps do not contract.
 * One with states gets many short ones, since a single orbit may stay in a few states for long.
 */
static struct pilot run_orbits(const struct scene *scene, const struct states *states,
                               size_t points, bool cuts_corners, struct arena *arena)
{
    const bool graph = driver_has_vertices(&scene->driver);
    const size_t orbits = states->count > 1 && !graph ? ORBITS_WITH_STATES : 1;
    const size_t steps = points / orbits / (graph ? states->count : 1);
    struct pilot_point *found = ARENA_NEW(arena, struct pilot_point, points);
    struct pilot pilot = {.points = found};
    struct walker *walker = NEW(struct walker, 1);
    for (size_t orbit = 0; orbit < orbits; orbit++) {
        walker_start(walker, scene, states, orbit);
        walker->tracks_growth = true;
        walker->cuts_corners = cuts_corners;
        run_up(walker, LONGEST_RUN_UP / orbits);
        pilot.count += record_orbit(walker, steps, found + pilot.count);
        pilot.exponent += walker_exponent(walker) / (double)orbits;
        pilot.corner_share +=
            (double)walker->cornered / (double)(walker->step * orbits * walker->particle_count);
        pilot.escapes = pilot.escapes || walker->escaped;
        pilot.comes_back = pilot.comes_back || walker->returns;
    }
    free(walker);
    return pilot;
}

struct pilot pilot_run(const struct scene *scene, const struct states *states, size_t points,
                       struct arena *arena)
{
    return run_orbits(scene, states, points, false, arena);
}

struct pilot pilot_run_for_plan(const struct scene *scene, const struct states *states,
                                size_t points, struct arena *arena)
{
    const struct pilot pilot = pilot_run(scene, states, points, arena);
    const bool on_the_way_out = pilot.escapes || scene->walk.escape >= DISTANT_ESCAPE;
    if (pilot.corner_share == 0 || pilot.corner_share > FEW_CORNERS || !on_the_way_out)
        return pilot;
    const struct pilot released = run_orbits(scene, states, points, true, arena);
    return released.count ? released : pilot;
}

/* The few lowest numbers seen so far, in rising order. This is much quicker than sorting all. */
struct lowest {
    double *numbers;
    size_t count, capacity;
};

static void offer_number(struct lowest *lowest, double number)
{
    if (lowest->count == lowest->capacity && number >= lowest->numbers[lowest->count - 1])
        return;
    size_t at = lowest->count < lowest->capacity ? lowest->count++ : lowest->count - 1;
    for (; at && lowest->numbers[at - 1] > number; at--)
        lowest->numbers[at] = lowest->numbers[at - 1];
    lowest->numbers[at] = number;
}

/* The range of the points' finite coordinates on one axis, less a share at each end. */
static void trim_range(const struct point *points, size_t count, unsigned axis, double left_out,
                       struct box *box)
{
    size_t finite = 0;
    for (size_t i = 0; i < count; i++)
        finite += isfinite(points[i].at[axis]) != 0;
    if (!finite)
        return;
    const size_t skipped = (size_t)(left_out * (double)(finite - 1));
    struct lowest low = {NEW(double, skipped + 1), 0, skipped + 1};
    struct lowest negated = {NEW(double, skipped + 1), 0, skipped + 1};
    for (size_t i = 0; i < count; i++) {
        if (isfinite(points[i].at[axis])) {
            offer_number(&low, points[i].at[axis]);
            offer_number(&negated, -points[i].at[axis]);
        }
    }
    box->low[axis] = low.numbers[skipped];
    box->high[axis] = -negated.numbers[skipped];
    free(low.numbers);
    free(negated.numbers);
}

struct box pilot_box(const struct pilot *pilot, const struct scene *scene, double left_out,
                     bool through_camera)
{
    const size_t stride = (pilot->count / MOST_BOX_POINTS) | 1,
                 count = DIVIDE_UP(pilot->count, stride);
    struct point *points = NEW(struct point, count);
    struct random random = {0};
    struct box box = {{0}, {0}};
    for (size_t i = 0; i < count; i++)
        points[i] = pilot->points[i * stride].point;
    if (through_camera)
        camera_apply(scene, points, count, &random);
    for (unsigned axis = 0; axis < (through_camera ? scene->shown : scene->dimension); axis++)
        trim_range(points, count, axis, left_out, &box);
    free(points);
    return box;
}
