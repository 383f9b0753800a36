#include "engine/samplers/population/scouts.h"

#include <stdlib.h>
#include <string.h>

#include "base/machine.h"
#include "base/parallel.h"
#include "base/sort.h"
#include "engine/samplers/population/tables.h"
#include "model/expr/single.h"

enum { FITTING_STEPS = 16, FITTING_POINTS = SCOUTS * FITTING_STEPS * POPULATION };

/* A render's populations are numbered from 0, and never get this far. */
#define FIRST_ID (UINT64_C(1) << 63)

void scouts_close(struct scouts *scouts)
{
    for (size_t k = 0; k < SCOUTS; k++)
        population_free(scouts->populations[k]);
    *scouts = (struct scouts){0};
}

/*
 * Scouts walk plainly until there is a guide. On a graph they cannot, as a single particle cannot
 * follow one; there they begin with a guide whose worths are all equal.
 */
static bool walks_plainly(const struct plan *plan)
{
    return !plan->guide.sampler && !driver_has_vertices(&plan->scene->driver);
}

static void begin_life(struct scouts *scouts, size_t k)
{
    population_start(scouts->populations[k], FIRST_ID + scouts->lives[k]++ * SCOUTS + k);
    for (uint32_t step = 0; step < plan_setup(scouts->plan)->burn_in; step++)
        population_step(scouts->populations[k]);
}

void scouts_restart(struct scouts *scouts)
{
    for (size_t k = 0; k < SCOUTS; k++)
        begin_life(scouts, k);
}

struct fitting {
    struct scouts *scouts;
    double coordinates[2][FITTING_POINTS];
};

static void sample_points(void *context, size_t k, unsigned thread)
{
    struct fitting *fitting = context;
    struct population *population = fitting->scouts->populations[k];
    (void)thread;
    begin_life(fitting->scouts, k);
    for (size_t point = k * FITTING_STEPS * POPULATION, step = 0; step < FITTING_STEPS; step++) {
        population_step(population);
        for (size_t slot = 0; slot < POPULATION; slot++, point++)
            for (int axis = 0; axis < 2; axis++)
                fitting->coordinates[axis][point] = population->walkers.particles.at[axis][slot];
    }
    begin_life(fitting->scouts, k);
}

/* The middle four fifths of the walkers get the finest cells. */
static void fit_grid(struct scouts *scouts)
{
    struct fitting *fitting = NEW(struct fitting, 1);
    fitting->scouts = scouts;
    parallel_for(SCOUTS, machine_cores(), sample_points, fitting);
    for (int axis = 0; axis < 2; axis++) {
        double *sorted = fitting->coordinates[axis];
        sort_numbers(sorted, FITTING_POINTS);
        const double low = sorted[FITTING_POINTS / 10],
                     high = sorted[FITTING_POINTS - FITTING_POINTS / 10];
        const double middle = (low + high) / 2,
                     reach = fmax((high - low) / 2, 1e-6 * fabs(middle) + 1e-20);
        scouts->scale[axis] = to_float(1 / reach);
        scouts->shift[axis] = to_float(-middle / reach);
    }
    free(fitting);
}

void scouts_open(struct scouts *scouts, const struct plan *plan)
{
    *scouts = (struct scouts){.plan = plan};
    for (size_t k = 0; k < SCOUTS; k++) {
        scouts->populations[k] = population_make(&plan->tables);
        scouts->populations[k]->walks_plainly = walks_plainly(plan);
    }
    fit_grid(scouts);
}

struct walking {
    struct scouts *scouts;
    const struct sketch *sketch;
    struct steps steps;
    struct drift_batch *batches;
};

IN_VECTORS static void find_cells(const struct scouts *scouts, const struct population *population,
                                  uint16_t *cells)
{
    for (size_t slot = 0; slot < POPULATION; slot++)
        cells[slot] = (uint16_t)guide_cell(scouts->scale, scouts->shift,
                                           population->walkers.particles.at[0][slot],
                                           population->walkers.particles.at[1][slot]);
}

static struct step step_of(const struct walking *walking, const struct population *population,
                           uint32_t slot, struct place view)
{
    const struct plan *plan = walking->scouts->plan;
    return (struct step){
        .weight = population_weight_times(population, slot, plan_setup(plan)->guiding.hit_factors),
        .place = (population->walkers.bad[slot] ? NOT_IN_VIEW
                                                : sketch_place(walking->sketch, view.x, view.y)) &
                 NOT_IN_VIEW,
        .branch = population->branches[slot] & 255,
        .map = (uint16_t)population->walkers.particles.map[slot],
        .tint = (uint16_t)view.tint,
    };
}

static void walk_one(void *context, size_t k, unsigned thread)
{
    const struct walking *walking = context;
    struct scouts *scouts = walking->scouts;
    struct population *population = scouts->populations[k];
    const struct setup *setup = plan_setup(scouts->plan);
    struct step *step = walking->steps.items + k * walking->steps.length * POPULATION;
    uint16_t before[POPULATION], after[POPULATION];
    (void)thread;
    population->walks_plainly = walks_plainly(scouts->plan);
    find_cells(scouts, population, after);
    for (size_t taken = 0; taken < walking->steps.length; taken++) {
        if (population->walkers.step + 1 >= setup->burn_in + setup->length) {
            begin_life(scouts, k);
            find_cells(scouts, population, after);
        }
        memcpy(before, after, sizeof after);
        const double weight_before = drift_total_weight(population);
        population_step(population);
        find_cells(scouts, population, after);
        drift_note(&walking->batches[(k * walking->steps.length + taken) / DRIFT_BATCH], population,
                   after, weight_before);
        struct place places[POPULATION];
        walkers_places(&population->walkers, &scouts->plan->leaves[0].lens, places);
        for (uint32_t slot = 0; slot < POPULATION; slot++, step++) {
            *step = step_of(walking, population, slot, places[slot]);
            step->from_cell = before[population->parents[slot]];
            step->to_cell = after[slot];
        }
    }
}

/* The hits are added by one thread, since a sum of floats depends on their order. */
struct steps scouts_walk(struct scouts *scouts, size_t length, struct sketch *sketch)
{
    const size_t each = length * POPULATION;
    struct steps steps = {NEW(struct step, (SCOUTS * each)), SCOUTS * each, length};
    struct walking walking = {scouts, sketch, steps,
                              NEW(struct drift_batch, (SCOUTS * length / DRIFT_BATCH))};
    parallel_for(SCOUTS, machine_cores(), walk_one, &walking);
    steps.drift = drift_of(walking.batches, length / DRIFT_BATCH);
    free(walking.batches);
    for (unsigned k = 0; k < SCOUTS; k++)
        for (const struct step *step = steps.items + k * each; step < steps.items + (k + 1) * each;
             step++)
            if (step->place != NOT_IN_VIEW)
                sketch_add(sketch, step->place, step->tint, step->weight, k % 2);
    sketch->samples += (double)steps.count;
    return steps;
}
