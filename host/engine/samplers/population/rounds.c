/* A population's guide is made in rounds, each of which walks by what the one before has learnt. */
#include <stdlib.h>
#include <string.h>

#include "engine/samplers/population/tables.h"
#include "engine/samplers/population/wander.h"
#include "engine/samplers/population/worths.h"

enum { SKETCH_CELLS = 25000, FEWEST_HITS = 1000 };

/* The first round is plain. The guide of the last but one is what the outlook is on. */
static const size_t ROUND_STEPS[] = {256, 256, 512, 1536};

#define CLEAR_WANDER 0.02 /* less may be the noise of the scouts */

struct round {
    struct sketch sketch;
    struct steps steps;
    float *hit_worths;
    double variances[STAGES]; /* that a sample of each stage adds, if hits were independent */
};

static bool is_hit(const struct step *step)
{
    return step->place != NOT_IN_VIEW && step->weight > 0;
}

/* The oldest stage that the scouts have reached stands for all later ones. */
static void find_variances(struct round *round)
{
    const struct steps *steps = &round->steps;
    double sums[STAGES] = {0}, counts[STAGES] = {0};
    for (size_t first = 0; first < steps->count; first += POPULATION) {
        const unsigned stage = steps_stage(steps, first);
        counts[stage] += POPULATION;
        for (size_t k = first; k < first + POPULATION; k++) {
            const struct step *step = &steps->items[k];
            const double error = is_hit(step) ? step->weight * round->hit_worths[step->place] : 0;
            sums[stage] += error * error;
        }
    }
    for (unsigned k = 0; k < STAGES; k++)
        round->variances[k] = counts[k] > 0 || !k ? sums[k] / counts[k] : round->variances[k - 1];
}

static struct round walk_round(struct scouts *scouts, size_t length)
{
    struct round round = {.sketch = sketch_make(scouts->plan, SKETCH_CELLS)};
    round.steps = scouts_walk(scouts, length, &round.sketch);
    round.hit_worths = sketch_worths(&round.sketch);
    find_variances(&round);
    return round;
}

static void round_free(struct round *round)
{
    sketch_free(&round->sketch);
    steps_free(&round->steps);
    free(round->hit_worths);
}

static size_t count_hits(const struct steps *steps)
{
    size_t hits = 0;
    for (size_t k = 0; k < steps->count; k++)
        hits += is_hit(&steps->items[k]);
    return hits;
}

/*
 * A power of two that makes nine hits in ten at least eight units, so that rounding adds next to no
 * grain. A larger one would only make the sums, and so the files, larger.
 */
static float unit_for_hits(const struct steps *steps, struct halvings halvings, float largest)
{
    enum { OCTAVES = 256 };
    size_t counts[OCTAVES] = {0}, hits = 0, lighter = 0;
    for (size_t first = 0; first < steps->count; first += POPULATION) {
        const float leaf_weight =
            (float)(1U << (halvings.of_stage[0] - halvings.of_stage[steps_stage(steps, first)]));
        for (size_t k = first; k < first + POPULATION; k++) {
            const bool counts_as_hit = is_hit(&steps->items[k]);
            counts[bits_of_float(steps->items[k].weight * leaf_weight) >> 23] += counts_as_hit;
            hits += counts_as_hit;
        }
    }
    uint32_t octave = 0;
    while (octave < 127 + 3 && (lighter += counts[octave]) <= hits / 10)
        octave++;
    return fminf(8 / float_from_bits(MAX(octave, 64) << 23), largest);
}

/* No hit may weigh more than a kernel can pack, nor all of them too much on average. */
static float largest_unit(const struct plan *plan, struct halvings halvings)
{
    double factor = 1;
    for (size_t m = 0; m < plan->scene->map_count; m++)
        factor = fmax(factor, guide_factor(&plan->tables, m));
    double samples = 0; /* for each one that a single leaf would have */
    for (unsigned k = 0; k < STAGES; k++)
        samples += stage_share(plan_setup(plan), k) * (1U << halvings.of_stage[k]);
    const double heaviest_leaf = 1U << halvings.of_stage[0],
                 most = fmin(MOST_MEAN_WEIGHT * samples, MOST_HIT_WEIGHT / (MOST_WEIGHT * factor)) /
                        heaviest_leaf;
    return float_from_bits(bits_of_float((float)most) & 0x7F800000U);
}

/* Gives the plan a guide that has learnt from this round too. */
static void learn(struct plan *plan, const struct scouts *scouts, struct worths *worths,
                  const struct round *round, struct halvings halvings)
{
    const size_t worth_bytes = guide_worth_bytes(&plan->tables);
    uint8_t *bytes = NEW(uint8_t, worth_bytes + sizeof halvings);
    worths_learn(worths, &round->steps, round->hit_worths, bytes);
    memcpy(bytes + worth_bytes, &halvings, sizeof halvings);
    const float unit = unit_for_hits(&round->steps, halvings, largest_unit(plan, halvings));
    plan_load_guide(plan, &(struct guide){plan->sampler->id,
                                          {scouts->scale[0], scouts->scale[1]},
                                          {scouts->shift[0], scouts->shift[1]},
                                          unit,
                                          bytes,
                                          worth_bytes + sizeof halvings});
    free(bytes);
}

/* How many times the error is greater than if the round's hits were independent. */
static double repetition(const struct round *round)
{
    const struct variances variances = sketch_variances(&round->sketch, round->hit_worths);
    return variances.if_independent > 0 ? fmax(variances.own / variances.if_independent, 1) : 1;
}

/* As far as the weight wanders, the repetition goes on growing after the scouts' lives have ended.
 */
static double repetition_in_a_life(const struct round *round, double wander)
{
    const double lasting = CLAMP(wander / CLEAR_WANDER, 0, 1),
                 lives = (double)plan_setup(round->sketch.plan)->length /
                         (double)round->steps.longest_life;
    return 1 + (repetition(round) - 1) * (1 + lasting * lasting * (lives - 1));
}

/* Of a guided step, where a plain one costs 1. Every branch adds a pair for each walker. */
static double step_cost(const struct plan *plan)
{
    return 1.1 + 0.07 * plan->tables.branch_count;
}

static double cell_count(const struct plan *plan)
{
    return (double)plan->canvas.width * plan->canvas.height;
}

/* What leaves an error of 2% in a render of 100 samples a cell.
 */
static double tolerable_wander(const struct plan *plan)
{
    return fmax(0.02 * 0.02 * 100 * cell_count(plan) / (double)plan_crew_samples(plan),
                CLEAR_WANDER);
}

static struct guide_outlook judge(const struct round *last, struct halvings halvings,
                                  double plain_repetition, double wander)
{
    const struct plan *plan = last->sketch.plan;
    if (count_hits(&last->steps) < FEWEST_HITS)
        return (struct guide_outlook){.obstacle = "its pilot hardly found the view"};
    const double plain = sketch_variances(&last->sketch, last->hit_worths).plain * plain_repetition,
                 guided = ages_cost(plan_setup(plan), last->variances, halvings) *
                          repetition_in_a_life(last, wander) * step_cost(plan);
    if (wander > tolerable_wander(plan))
        return (struct guide_outlook){
            .obstacle = "its walkers keep to one part for so long that the parts' shares would be "
                        "slow to even out"};
    return (struct guide_outlook){.gain = guided > 0 ? plain / guided : 1};
}

/* A large picture takes long, so it can afford a longer pilot, which makes a better guide. */
static size_t lengthening(const struct plan *plan)
{
    return (size_t)CLAMP(cell_count(plan) / 0x1p21, 1, 4);
}

struct guide_outlook population_make_guide(struct plan *plan)
{
    struct scouts scouts;
    scouts_open(&scouts, plan);
    struct worths worths = worths_make(&plan->tables);
    struct round round = walk_round(&scouts, ROUND_STEPS[0]);
    const double plain_repetition = repetition(&round);
    double wander = 0;
    for (size_t k = 1; k < COUNT_OF(ROUND_STEPS); k++) {
        learn(plan, &scouts, &worths, &round, (struct halvings){0});
        round_free(&round);
        round = walk_round(&scouts, ROUND_STEPS[k] * lengthening(plan));
        /* A part may die out in all scouts of a long round. So earlier ones count too, but less. */
        wander = fmax(wander / 3, wander_of(&round.steps, &round.sketch));
    }
    const struct halvings halvings = ages_choose(plan_setup(plan), round.variances);
    learn(plan, &scouts, &worths, &round, halvings);
    const struct guide_outlook outlook = judge(&round, halvings, plain_repetition, wander);
    round_free(&round);
    worths_free(&worths);
    scouts_close(&scouts);
    return outlook;
}
