#include "engine/samplers/population/drift.h"

#include <math.h>

double drift_total_weight(const struct population *population)
{
    double sum = 0;
    for (size_t slot = 0; slot < POPULATION; slot++)
        sum += population->weights[slot];
    return sum;
}

/* The regions are 8 x 8 squares in the middle of the grid, where most walkers are. They repeat. */
static size_t region_of_cell(size_t cell)
{
    enum { SIDE = 1 << (GRID_OCTAVE_BITS - 2) };
    return cell / GRID_SIDE / SIDE % 8 * 8 + cell % GRID_SIDE / SIDE % 8;
}

void drift_note(struct drift_batch *batch, const struct population *population,
                const uint16_t *cells, double weight_before)
{
    const double total = drift_total_weight(population);
    batch->squared_swings += pow(log(total / weight_before), 2);
    const double weight = log(weight_before / POPULATION),
                 claims = -log((double)population->claim_scale) - weight;
    batch->weight += weight;
    batch->claims += claims;
    batch->squared_weight += weight * weight;
    batch->product += claims * weight;
    for (size_t slot = 0; slot < POPULATION; slot++) {
        const double share = population->weights[slot] / (total * DRIFT_BATCH);
        batch->shares[0][population->walkers.state[slot] % DRIFT_PARTS] += share;
        batch->shares[1][region_of_cell(cells[slot])] += share;
    }
}

/*
 * The covariance of a part's share in a batch and in the next but one, over its mean. Noise that
 * lasts only a few steps cancels in that. So does any settling of the walkers, since each scout is
 * compared with the scouts' mean at the same age.
 */
static double wander_of_part(const struct drift_batch *batches, size_t count, int kind, size_t part)
{
    double earlier[2][SCOUTS] = {0}, products = 0, sum = 0;
    for (size_t time = 0; time < count; time++) {
        double mean = 0;
        for (size_t k = 0; k < SCOUTS; k++)
            mean += batches[k * count + time].shares[kind][part] / SCOUTS;
        for (size_t k = 0; k < SCOUTS; k++) {
            const double excess = batches[k * count + time].shares[kind][part] - mean;
            products += excess * earlier[time % 2][k];
            earlier[time % 2][k] = excess;
        }
        sum += mean;
    }
    return sum > 0 ? products / (SCOUTS - 1) / sum : 0;
}

/*
 * If claims follow the weight with a delay of T steps, their ratio to it falls by the share
 * s = rT / (1 + rT) of a rise in the weight, where r is RELAXATION. The excess is s x rT times the
 * variance of the weight.
 */
static double excess_of(const struct drift_batch *batches, size_t count)
{
    const double steps = (double)(count * DRIFT_BATCH);
    double weight = 0, claims = 0, squared_weight = 0, product = 0;
    for (size_t k = 0; k < count; k++) {
        weight += batches[k].weight / steps;
        claims += batches[k].claims / steps;
        squared_weight += batches[k].squared_weight / steps;
        product += batches[k].product / steps;
    }
    const double variance = squared_weight - weight * weight;
    const double share = variance > 0 ? CLAMP((claims * weight - product) / variance, 0, 0.9) : 0;
    return variance * share * share / (1 - share);
}

struct drift drift_of(const struct drift_batch *batches, size_t count)
{
    double squares = 0, wanders[2] = {0};
    for (size_t k = 0; k < SCOUTS * count; k++)
        squares += batches[k].squared_swings;
    for (int kind = 0; kind < 2; kind++)
        for (size_t part = 0; part < DRIFT_PARTS; part++)
            wanders[kind] += wander_of_part(batches, count, kind, part);
    return (struct drift){sqrt(squares / (double)(SCOUTS * count * DRIFT_BATCH)),
                          fmax(wanders[0], wanders[1]), excess_of(batches, SCOUTS * count)};
}
