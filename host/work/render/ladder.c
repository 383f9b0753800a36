#include "work/render/ladder.h"

#include <math.h>

enum {
    LEAST_UNIT = 50000,
    LONGEST_STRIDE = 8, /* times the samples, from one measurement to the next */

    /* Fewer lit pixels tell little, unless they are still so few after this many samples. */
    TELLING_PIXELS = 100,
    TELLING_SAMPLES = 1 << 23
};

/*
 * Grain falls as a power of the samples. That tends to 1/2, but is a little more while faint pixels
 * are coming out of the dark: 0.6 was measured on the fern.
 */
#define STEEPEST_FALL 0.625

/*
 * The samples of a crew depend on each other. Without focusing, the grain is judged by what the
 * last rung added, so a unit has whole crews.
 */
struct ladder ladder_make(const struct plan *plan)
{
    const uint64_t crews = plan->focused ? 1 : plan_crew_samples(plan) * MAX(plan->leaf_count, 1);
    return (struct ladder){DIVIDE_UP(LEAST_UNIT, crews) * crews, plan->scene->noise,
                           !plan->focused};
}

/* The distance between the rungs just below so many units. */
static uint64_t spacing_below(uint64_t units)
{
    uint64_t spacing = 1;
    while (units > 8 * spacing)
        spacing *= 2;
    return spacing;
}

uint64_t ladder_rung_from(const struct ladder *ladder, double samples)
{
    const uint64_t units = (uint64_t)fmax(ceil(samples / (double)ladder->unit), 2),
                   spacing = spacing_below(units);
    return DIVIDE_UP(units, spacing) * spacing * ladder->unit;
}

uint64_t ladder_rung_below(const struct ladder *ladder, uint64_t rung)
{
    return rung - spacing_below(rung / ladder->unit) * ladder->unit;
}

/*
 * Where whole parts of a picture swing together, a reading can be low by luck. So one that is lower
 * than the last reading leads to expect is averaged with that.
 */
double ladder_climb(const struct ladder *ladder, struct climb *climb, struct reading reading)
{
    const double samples = (double)climb->goal;
    const double mean = hypot(reading.grain, climb->least_grain) / M_SQRT2,
                 grain = ladder->averages ? fmax(reading.grain, mean) : reading.grain;
    const bool tells = reading.pixels >= TELLING_PIXELS || climb->goal >= TELLING_SAMPLES;
    climb->is_over = tells && grain <= ladder->wanted;
    if (climb->is_over)
        return grain;
    const double needed = tells ? pow(grain / ladder->wanted, 1 / STEEPEST_FALL) : INFINITY;
    climb->goal =
        ladder_rung_from(ladder, fmax(samples * fmin(needed, LONGEST_STRIDE), samples + 1));
    climb->least_grain = grain * pow(samples / (double)climb->goal, STEEPEST_FALL);
    return grain;
}
