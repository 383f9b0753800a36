/*
 * Resampling makes a population's total weight change at random, and pulling it back biases the
 * sums. These figures, from the scouts' steps, say how much.
 */
#pragma once

#include "engine/samplers/population/population.h"

enum {
    SCOUTS = 4,       /* populations in a pilot run */
    DRIFT_BATCH = 16, /* steps whose shares are averaged */
    DRIFT_PARTS = 64
};

struct drift {
    /*
     * The root mean square of a step's change in the logarithm of the total weight. Where walkers
     * soon forget their past, the bias is about half of its square.
     */
    double swing;

    /*
     * Where they keep to one state or region for long, the changes add up, and the weight wanders
     * between those parts. This is the lasting variance of each part's share of the weight, over
     * its mean, summed over the parts. The bias is up to twice as much.
     */
    double wander;

    /*
     * Faint parts follow a change in the total weight only after a delay, but are pulled back with
     * it at once. This is the relative excess that the parts of high worth get by that, in a simple
     * model. On real flames it was one to three times their measured bias.
     */
    double excess;
};

/* What one scout saw in DRIFT_BATCH steps. Empty when zeroed. */
struct drift_batch {
    double squared_swings;

    /* Sums of w, a, w^2 and aw: the logarithms of the total weight, and of the claims over that. */
    double weight, claims, squared_weight, product;

    double shares[2][DRIFT_PARTS]; /* of the weight: by the walkers' states, and by their regions */
};

double drift_total_weight(const struct population *population);

/* Call it after each step. `cells` has each walker's cell of the guide's grid. */
void drift_note(struct drift_batch *batch, const struct population *population,
                const uint16_t *cells, double weight_before);

/* There are `count` batches of each scout, one scout after another. */
struct drift drift_of(const struct drift_batch *batches, size_t count);
