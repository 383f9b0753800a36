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
    population_start(scouts->populations[k], 0, FIRST_ID + scouts->lives[k]++ * SCOUTS + k);
    for (uint32_t step = 0; step < plan_setup(scouts->plan)->burn_in; step++)
        population_step(scouts->populations[k]);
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

void steps_free(struct steps *steps)
{
    free(steps->items);
    free(steps->ages);
    *steps = (struct steps){0};
}

static void add_life(struct steps *steps, size_t length)
{
    for (uint32_t age = 0; age < length; age++)
        steps->ages[steps->length++] = age;
}

/* Three quarters of the steps go to long lives, and the rest to lives of the first three stages. */
static void plan_lives(struct steps *steps, const struct setup *setup, size_t length)
{
    enum { SHORT_STAGES = 3 };
    const size_t long_steps = length * 3 / 4;
    steps->ages = NEW(uint32_t, length);
    steps->longest_life = MIN(long_steps, setup->length);
    for (size_t k = 0; k < long_steps / steps->longest_life; k++)
        add_life(steps, steps->longest_life);
    for (unsigned stage = 0; stage < SHORT_STAGES; stage++) {
        const size_t life = stage_of_life(setup, stage).end;
        for (size_t k = 0; k < length / 4 / SHORT_STAGES / (setup->burn_in + life); k++)
            add_life(steps, life);
    }
}

/* The older half of the longest life stands for all the ages that it does not reach. */
static void find_emphasis(struct steps *steps, const struct setup *setup)
{
    const unsigned oldest = stage_at_age((uint32_t)steps->longest_life / 2);
    double rows[STAGES] = {0}, shares[STAGES] = {0};
    for (size_t row = 0; row < steps->length; row++)
        rows[MIN(stage_at_age(steps->ages[row]), oldest)]++;
    for (unsigned k = 0; k < STAGES; k++)
        shares[MIN(k, oldest)] += stage_share(setup, k);
    for (unsigned k = 0; k < STAGES; k++)
        steps->emphasis[k] = shares[MIN(k, oldest)] * (double)steps->length / rows[MIN(k, oldest)];
}

struct walking {
    struct scouts *scouts;
    const struct sketch *sketch;
    const struct steps *steps;
};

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
    uint16_t before[POPULATION], after[POPULATION] = {0};
    (void)thread;
    population->walks_plainly = walks_plainly(scouts->plan);
    for (size_t row = 0; row < walking->steps->length; row++) {
        if (walking->steps->ages[row] == 0) {
            begin_life(scouts, k);
            population_find_cells(population, scouts->scale, scouts->shift, after);
        }
        memcpy(before, after, sizeof after);
        population_step(population);
        population_find_cells(population, scouts->scale, scouts->shift, after);
        struct place places[POPULATION];
        walkers_places(&population->walkers, &scouts->plan->leaves[0].lens, places);
        struct step *step = steps_row(walking->steps, k, row);
        for (uint32_t slot = 0; slot < POPULATION; slot++, step++) {
            *step = step_of(walking, population, slot, places[slot]);
            step->from_cell = before[population->parents[slot]];
            step->to_cell = after[slot];
        }
    }
}

/* By one thread, since a sum of floats depends on their order. */
static void add_hits(struct sketch *sketch, const struct steps *steps)
{
    for (size_t first = 0; first < steps->count; first += POPULATION) {
        const float emphasis = (float)steps->emphasis[steps_stage(steps, first)];
        const unsigned half = first < steps->count / 2;
        for (size_t k = first; k < first + POPULATION; k++) {
            const struct step *step = &steps->items[k];
            if (step->place != NOT_IN_VIEW)
                sketch_add(sketch, step->place, step->tint, step->weight * emphasis, half);
        }
    }
    sketch->samples += (double)steps->count;
}

struct steps scouts_walk(struct scouts *scouts, size_t length, struct sketch *sketch)
{
    struct steps steps = {0};
    plan_lives(&steps, plan_setup(scouts->plan), length);
    find_emphasis(&steps, plan_setup(scouts->plan));
    steps.count = SCOUTS * steps.length * POPULATION;
    steps.items = NEW(struct step, steps.count);
    parallel_for(SCOUTS, machine_cores(), walk_one, &(struct walking){scouts, sketch, &steps});
    add_hits(sketch, &steps);
    return steps;
}
