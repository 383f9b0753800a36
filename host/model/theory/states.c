#include "model/theory/states.h"

#include <stdlib.h>
#include <string.h>

/*
 * The algorithm of Grassmann, Taksar and Heyman. States are removed one by one, and each path
 * through a removed state becomes a direct transition. Nothing is ever subtracted, so even a
 * probability of 1e-15 keeps its precision. A state that cannot reach any remaining state is not
 * removed: it is the root of a closed class.
 */
struct elimination {
    size_t count;
    double *matrix;
    double *mass;    /* the uniform start; a removed state passes its mass on */
    double *leaving; /* the chance of leaving each state when its turn came; 0 for a root */
};

static void eliminate(struct elimination *work, size_t k)
{
    const size_t n = work->count;
    double *onward = NEW(double, n), leaving = 0;
    for (size_t j = 0; j < n; j++) {
        onward[j] = j < k || (j > k && work->leaving[j] == 0) ? work->matrix[k * n + j] : 0;
        leaving += onward[j];
    }
    work->leaving[k] = leaving;
    for (size_t j = 0; leaving > 0 && j < n; j++) {
        onward[j] /= leaving;
        work->mass[j] += work->mass[k] * onward[j];
    }
    for (size_t i = 0; leaving > 0 && i < k; i++) {
        const double through = work->matrix[i * n + k];
        for (size_t j = 0; through > 0 && j < n; j++)
            work->matrix[i * n + j] += through * onward[j];
    }
    free(onward);
}

static void add_class(const struct elimination *work, size_t root, double *law)
{
    const size_t n = work->count;
    double *weight = NEW(double, n), total = weight[root] = 1;
    for (size_t k = root + 1; k < n; k++) {
        for (size_t i = root; work->leaving[k] > 0 && i < k; i++)
            weight[k] += weight[i] * work->matrix[i * n + k] / work->leaving[k];
        total += weight[k];
    }
    for (size_t k = root; k < n; k++)
        law[k] += work->mass[root] * weight[k] / total;
    free(weight);
}

/*
 * Finds the share of the time that a chain spends in each state. If it has several closed classes,
 * that depends on the start, which is taken to be uniform. Returns the number of closed classes.
 */
static size_t stationary_law(const double *transition, size_t count, double *law)
{
    struct elimination work = {count, NEW(double, (count * count)), NEW(double, count),
                               NEW(double, count)};
    memcpy(work.matrix, transition, count * count * sizeof *transition);
    for (size_t k = 0; k < count; k++) {
        work.mass[k] = 1 / (double)count;
        law[k] = 0;
    }
    for (size_t k = count; k--;)
        eliminate(&work, k);
    size_t classes = 0;
    for (size_t k = 0; k < count; k++) {
        if (work.leaving[k] == 0) {
            add_class(&work, k, law);
            classes++;
        }
    }
    free(work.matrix);
    free(work.mass);
    free(work.leaving);
    return classes;
}

static uint64_t gcd(uint64_t a, uint64_t b)
{
    while (b) {
        const uint64_t rest = a % b;
        a = b;
        b = rest;
    }
    return a;
}

/* Returns the shortest hold in a state, and folds the differences to the others into `period`. */
static uint64_t shortest_hold(const struct driver *driver, size_t state, uint64_t *period)
{
    if (!driver->holds)
        return 1;
    const struct law *law = &driver->holds[state].law;
    uint64_t shortest = 0;
    for (size_t bin = 0; bin < law->bins; bin++) {
        if (law->mass[bin] > 0) {
            shortest = shortest ? shortest : law_bin_first(bin);
            *period = gcd(*period, law_bin_width(law, bin) > 1 ? 1 : law_bin_first(bin) - shortest);
        }
    }
    return shortest;
}

/*
 * A breadth-first search. The period is the greatest common divisor of the differences between the
 * times at which a state can be reached.
 */
static uint64_t class_period(const struct driver *driver, const struct states *states, size_t root,
                             uint64_t *arrival)
{
    size_t *queue = NEW(size_t, states->count), waiting = 0;
    uint64_t period = 0;
    queue[waiting++] = root;
    arrival[root] = 1;
    for (size_t next = 0; next < waiting; next++) {
        const size_t state = queue[next];
        const uint64_t time = arrival[state] + shortest_hold(driver, state, &period);
        for (size_t to = 0; to < states->count; to++) {
            if (states->transition[state * states->count + to] == 0)
                continue;
            if (!arrival[to]) {
                arrival[to] = time;
                queue[waiting++] = to;
            }
            period = gcd(period, MAX(time, arrival[to]) - MIN(time, arrival[to]));
        }
    }
    free(queue);
    return MAX(period, 1);
}

static uint64_t find_period(const struct driver *driver, const struct states *states)
{
    uint64_t *arrival = NEW(uint64_t, states->count), period = 1;
    for (size_t root = 0; root < states->count; root++) {
        if (states->visits[root] > 0 && !arrival[root]) {
            const uint64_t own = class_period(driver, states, root, arrival);
            period *= own / gcd(own, period);
        }
    }
    free(arrival);
    return period;
}

static double *transition_of(const struct scene *scene, struct arena *arena)
{
    const size_t count = scene->driver.state_count;
    double *transition = ARENA_NEW(arena, double, (count * count));
    if (!scene->driver.odds)
        transition[0] = 1;
    for (size_t state = 0; scene->driver.odds && state < count; state++) {
        for (size_t m = 0; m < scene->map_count; m++) {
            const struct map *map = &scene->maps[m];
            const size_t next = scene_state_after(scene, map);
            transition[state * count + next] += scene_odds(scene, state)[m];
        }
    }
    return transition;
}

struct states states_study(const struct scene *scene, struct arena *arena)
{
    const struct driver *driver = &scene->driver;
    const size_t count = driver->state_count;
    double *visits = ARENA_NEW(arena, double, count), *share = ARENA_NEW(arena, double, count),
           total = 0;
    struct states states = {.count = count,
                            .transition = transition_of(scene, arena),
                            .visits = visits,
                            .share = share};
    states.closed_classes = stationary_law(states.transition, count, visits);
    states.irreducible = states.closed_classes == 1;
    for (size_t s = 0; s < count; s++) {
        share[s] = driver_has_vertices(driver)
                       ? 1
                       : visits[s] * (driver->holds ? driver->holds[s].law.mean : 1);
        total += share[s];
        states.irreducible = states.irreducible && visits[s] > 0;
    }
    for (size_t s = 0; s < count; s++)
        share[s] /= total;
    states.period = find_period(driver, &states);
    return states;
}
