/* A population's guide is made in rounds, each of which walks by what the one before has learnt. */
#include <stdlib.h>

#include "engine/samplers/population/tables.h"
#include "engine/samplers/population/worths.h"

enum { SKETCH_CELLS = 40000, FEWEST_HITS = 1000, LARGEST_UNIT = 8192 };

/* The first round is plain. The guide of the last but one is what the outlook is on. */
static const size_t ROUND_STEPS[] = {192, 256, 512, 1024};

/* While the weights drift, the last round is repeated. */
enum { USUAL_ROUNDS = COUNT_OF(ROUND_STEPS), MOST_ROUNDS = USUAL_ROUNDS + 2 };

#define STEP_COST 1.2      /* of a guided step, where a plain one costs 1 */
#define MOST_DISTANCE 0.12 /* between the plain round's picture and the last round's */

/*
 * Weights drift when too few walkers carry most of the mass. Above a CALM bound the next guide
 * sends more walkers there. Above a MOST bound, a bias of 1% or 2%, guiding is given up.
 */
#define CALM_SWING 0.11
#define CALM_EXCESS 0.03
#define MOST_SWING 0.15
#define MOST_EXCESS 0.05
#define MOST_WANDER 0.005

static bool is_calm(struct drift drift)
{
    return drift.swing <= CALM_SWING && drift.excess <= CALM_EXCESS;
}

struct round {
    struct sketch sketch;
    struct steps steps;
    float *hit_worths;
};

static struct round walk_round(struct scouts *scouts, size_t length)
{
    struct round round = {.sketch = sketch_make(scouts->plan, SKETCH_CELLS)};
    round.steps = scouts_walk(scouts, length, &round.sketch);
    round.hit_worths = sketch_worths(&round.sketch);
    return round;
}

static void round_free(struct round *round)
{
    sketch_free(&round->sketch);
    free(round->steps.items);
    free(round->hit_worths);
    *round = (struct round){0};
}

static size_t count_hits(const struct steps *steps)
{
    size_t hits = 0;
    for (size_t k = 0; k < steps->count; k++)
        hits += steps->items[k].place != NOT_IN_VIEW && steps->items[k].weight > 0;
    return hits;
}

/*
 * A power of two that makes nine hits in ten at least four units, so that rounding adds next to no
 * grain. A larger one would only make the sums, and so the files, larger.
 */
static float choose_unit(const struct steps *steps)
{
    const size_t hits = count_hits(steps);
    for (float unit = 1;; unit *= 2) {
        size_t small = 0;
        double sum = 0;
        for (const struct step *step = steps->items; step < steps->items + steps->count; step++) {
            if (step->place == NOT_IN_VIEW || step->weight == 0)
                continue;
            small += step->weight * unit < 4;
            sum += step->weight * unit;
        }
        if (small <= hits / 10 || unit >= LARGEST_UNIT ||
            2 * sum > MOST_MEAN_WEIGHT * (double)steps->count)
            return unit;
    }
}

/* The mean square of the worths of the hits in some steps of a plain round. */
static double variance_of_steps(const struct steps *plain, size_t first, size_t count,
                                const struct round *settled, double worth_if_empty)
{
    double sum = 0;
    for (size_t k = 0; k < plain->count; k++) {
        const struct step *step = &plain->items[k];
        if (k / POPULATION % plain->length - first >= count || step->place == NOT_IN_VIEW)
            continue;
        const double worth = settled->sketch.cells[step->place].mass > 0
                                 ? settled->hit_worths[step->place]
                                 : worth_if_empty;
        sum += step->weight * worth * worth;
    }
    return sum / (double)(count * SCOUTS * POPULATION);
}

/*
 * Walkers that have not yet settled may draw parts of their own. No guide can give those more
 * samples. Returns the squared error that they add, for each sample of a walker's whole life.
 */
static double variance_of_starts(const struct round *plain, const struct round *last)
{
    const size_t half = plain->steps.length / 2;
    double highest = 0;
    for (size_t k = 0; k < sketch_size(&last->sketch); k++)
        highest = fmax(highest, last->hit_worths[k]);
    const double excess = variance_of_steps(&plain->steps, 0, half, last, highest) -
                          variance_of_steps(&plain->steps, half, half, last, highest);
    return fmax(excess, 0) * fmin((double)half / plan_setup(last->sketch.plan)->length, 1);
}

static struct guide_outlook judge(const struct round *plain, const struct round *last,
                                  double wander_before)
{
    if (count_hits(&last->steps) < FEWEST_HITS)
        return (struct guide_outlook){.obstacle = "its pilot hardly found the view"};
    if (last->steps.drift.swing > MOST_SWING || last->steps.drift.excess > MOST_EXCESS)
        return (struct guide_outlook){
            .obstacle = "its walkers' weights swing so much that a guide would bias the picture"};
    /* One heavy walker can make a round seem to wander, so the round before must agree. */
    if (fmin(last->steps.drift.wander, wander_before) > MOST_WANDER)
        return (struct guide_outlook){.obstacle =
                                          "its walkers keep to one part for so long that a guide "
                                          "would bias the picture"};
    const struct variances settled = sketch_variances(&last->sketch, last->hit_worths);
    const double starts = variance_of_starts(plain, last);
    if (sketch_distance(&plain->sketch, &last->sketch) > MOST_DISTANCE)
        return (struct guide_outlook){.obstacle =
                                          "its walkers settle slowly, and a guide could change "
                                          "the picture"};
    /* A plain walker's hits may repeat one another too. The 1.2 allows for the pilot's error. */
    const struct variances first = sketch_variances(&plain->sketch, plain->hit_worths);
    const double repeats = first.plain > 0 ? fmax(first.own / first.plain / 1.2, 1) : 1;
    const double guided = (settled.own + starts) * STEP_COST;
    return (struct guide_outlook){.gain =
                                      guided > 0 ? (settled.plain * repeats + starts) / guided : 1};
}

static void learn(struct plan *plan, const struct scouts *scouts, struct worths *worths,
                  const struct round *round)
{
    const size_t count = (size_t)GRID_SIDE * GRID_SIDE * guide_cell_bytes(&plan->tables);
    uint8_t *bytes = NEW(uint8_t, count);
    worths_learn(worths, &round->steps, round->hit_worths, bytes);
    plan_load_guide(plan, &(struct guide){SAMPLER_POPULATION,
                                          {scouts->scale[0], scouts->scale[1]},
                                          {scouts->shift[0], scouts->shift[1]},
                                          choose_unit(&round->steps),
                                          bytes,
                                          count});
    free(bytes);
}

/* A large picture takes long, so it can afford a longer pilot, which makes a better guide. */
static size_t lengthening(const struct plan *plan)
{
    const uint64_t cells = (uint64_t)plan->canvas.width * plan->canvas.height;
    return (size_t)CLAMP(cells >> 21, 1, 4);
}

struct guide_outlook population_make_guide(struct plan *plan)
{
    struct scouts scouts;
    scouts_open(&scouts, plan);
    struct worths worths = worths_make(&plan->tables);
    struct round plain = walk_round(&scouts, ROUND_STEPS[0]), last = {0};
    learn(plan, &scouts, &worths, &plain);
    double wander_before = 0;
    for (size_t k = 1; k < MOST_ROUNDS && (k < USUAL_ROUNDS || !is_calm(last.steps.drift)); k++) {
        wander_before = last.steps.drift.wander;
        round_free(&last);
        last = walk_round(&scouts, ROUND_STEPS[MIN(k, USUAL_ROUNDS - 1)] * lengthening(plan));
        if (!is_calm(last.steps.drift))
            worths.floor *= 4;
        learn(plan, &scouts, &worths, &last);
        if (last.steps.drift.swing > CALM_SWING)
            scouts_restart(&scouts); /* some state may have lost all of its walkers for good */
    }
    const struct guide_outlook outlook = judge(&plain, &last, wander_before);
    round_free(&plain);
    round_free(&last);
    worths_free(&worths);
    scouts_close(&scouts);
    return outlook;
}
