#include "model/scene/law.h"

#include <math.h>

enum { PROBES = 32 }; /* the weights in a wide bin are sampled, not summed */

static uint32_t whole_width(size_t bin)
{
    const size_t octave = (bin - LAW_SINGLES) / LAW_OCTAVE % 32;
    return bin < LAW_SINGLES ? 1 : (uint32_t)(LAW_SINGLES / LAW_OCTAVE) << octave;
}

uint32_t law_bin_first(size_t bin)
{
    if (bin < LAW_SINGLES)
        return (uint32_t)bin + 1;
    return (uint32_t)(LAW_OCTAVE + bin % LAW_OCTAVE) * whole_width(bin) + 1;
}

uint32_t law_bin_width(const struct law *law, size_t bin)
{
    return MIN(whole_width(bin), law->last - law_bin_first(bin) + 1);
}

static double bin_middle(const struct law *law, size_t bin)
{
    return law_bin_first(bin) + (law_bin_width(law, bin) - 1) / 2.0;
}

static double *start_law(struct law *law, uint32_t last, struct arena *arena)
{
    *law = (struct law){.last = last};
    while (law->bins < LAW_MOST_BINS && law_bin_first(law->bins) <= last)
        law->bins++;
    double *mass = ARENA_NEW(arena, double, law->bins);
    law->mass = mass;
    return mass;
}

/*
 * Estimates the mass beyond the table, as if each further doubling had the same ratio to the one
 * before as the last two have.
 */
static double beyond_the_table(const struct law *law, bool weigh_by_value)
{
    double octave[2] = {0, 0};
    for (size_t bin = LAW_MOST_BINS - 2 * LAW_OCTAVE; bin < law->bins; bin++)
        octave[bin >= LAW_MOST_BINS - LAW_OCTAVE] +=
            law->mass[bin] * (weigh_by_value ? bin_middle(law, bin) : 1);
    if (law->last < LAW_LAST || octave[1] == 0)
        return 0;
    const double ratio = octave[1] / octave[0];
    return ratio < 0.999 ? octave[1] * ratio / (1 - ratio) : INFINITY;
}

static bool finish_law(struct law *law, double *mass, struct error *error)
{
    double total = 0;
    for (size_t bin = 0; bin < law->bins; bin++)
        total += mass[bin];
    if (!(total > 0) || !isfinite(total))
        return fail(error, STATUS_INPUT, "the weights sum to %g; they need a positive, finite sum",
                    total);
    for (size_t bin = 0; bin < law->bins; bin++) {
        mass[bin] /= total;
        law->mean += mass[bin] * bin_middle(law, bin);
    }
    law->lost = beyond_the_table(law, false);
    law->lost_mean = beyond_the_table(law, true) / law->mean;
    /* A tail far below the 2^-32 that a draw can resolve is not worth its table. */
    while (mass[law->bins - 1] * bin_middle(law, law->bins - 1) < 1e-18)
        law->bins--;
    return true;
}

bool law_from_weights(struct law *law, const double *weights, size_t count, struct arena *arena,
                      struct error *error)
{
    double *mass = start_law(law, (uint32_t)count, arena);
    for (size_t bin = 0; bin < law->bins; bin++)
        for (uint32_t k = 0; k < law_bin_width(law, bin); k++)
            mass[bin] += weights[law_bin_first(bin) - 1 + k];
    return finish_law(law, mass, error);
}

bool law_from_program(struct law *law, const struct program *weight, uint32_t last,
                      struct arena *arena, struct error *error)
{
    double *mass = start_law(law, last, arena), so_far = 0;
    for (size_t bin = 0; bin < law->bins; so_far += mass[bin++]) {
        const uint32_t width = law_bin_width(law, bin), probes = MIN(width, PROBES);
        /*
         * The probes are consecutive, so that a weight on only every second or third value is seen.
         */
        const uint32_t first = law_bin_first(bin) + (width - probes) / 2;
        for (uint32_t k = 0; k < probes; k++) {
            const double value =
                program_value(weight, (double[INPUT_COUNT]){[INPUT_INDEX] = first + k}, NULL);
            /*
             * For a large i, a negligible weight such as 2^i/3^i overflows to infinity over
             * infinity.
             */
            if (isnan(value) && bin && mass[bin - 1] < 1e-18 * so_far)
                break;
            if (!(value >= 0) || !isfinite(value))
                return fail(error, STATUS_INPUT,
                            "the weight of %u is %g; it must be finite and not negative", first + k,
                            value);
            mass[bin] += value * width / probes;
        }
    }
    return finish_law(law, mass, error);
}

void law_geometric(struct law *law, double stay, struct arena *arena)
{
    double *mass = start_law(law, LAW_LAST, arena);
    for (size_t bin = 0; bin < law->bins; bin++)
        mass[bin] = pow(stay, law_bin_first(bin) - 1) * (1 - pow(stay, law_bin_width(law, bin)));
    struct error never;
    finish_law(law, mass, &never);
}

struct law law_residual(const struct law *hold, struct arena *arena)
{
    struct law residual = *hold;
    double *mass = ARENA_NEW(arena, double, hold->bins), later = 0;
    for (size_t bin = hold->bins; bin--; later += hold->mass[bin]) {
        const double width = law_bin_width(hold, bin);
        mass[bin] = (width * later + hold->mass[bin] * (width + 1) / 2) / hold->mean;
    }
    residual.mass = mass;
    return residual;
}

size_t draw_weighted(const double *weights, size_t count, struct random *random)
{
    double left = random_uniform(random);
    size_t chosen = 0;
    for (size_t i = 0; i < count && left > 0; i++) {
        chosen = weights[i] > 0 ? i : chosen;
        left -= weights[i];
    }
    return chosen;
}

uint32_t law_draw(const struct law *law, struct random *random)
{
    const size_t bin = draw_weighted(law->mass, law->bins, random);
    const uint32_t width = law_bin_width(law, bin);
    return law_bin_first(bin) + (width > 1 ? (uint32_t)(random_uniform(random) * width) : 0);
}
