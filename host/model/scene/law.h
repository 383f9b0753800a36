/*
 * A probability law on 1, 2, 3, ...: the length of a hold, or the member of a family.
 *
 * The first 4096 values each have their own chance. Beyond them, up to 2^31, each doubling is cut
 * into 128 bins, and the values in a bin share its mass equally. kernels/walker.cl draws alike.
 */
#pragma once

#include <stdint.h>

#include "base/philox.h"
#include "model/expr/program.h"

#define LAW_LAST (UINT32_C(1) << 31)
enum { LAW_SINGLES = 4096, LAW_OCTAVE = 128, LAW_MOST_BINS = LAW_SINGLES + 19 * LAW_OCTAVE };

struct law {
    const double *mass; /* of each bin; they sum to 1 */
    size_t bins;
    uint32_t last; /* no larger value is drawn */
    double mean;
    double lost;      /* the estimated mass beyond LAW_LAST; infinite if the weights have no sum */
    double lost_mean; /* the same for the mean, as a share of it */
};

uint32_t law_bin_first(size_t bin);
uint32_t law_bin_width(const struct law *law, size_t bin);

/* These fail on a weight that is negative or not finite, and on weights that are all zero. */
bool law_from_weights(struct law *law, const double *weights, size_t count, struct arena *arena,
                      struct error *error);
bool law_from_program(struct law *law, const struct program *weight, uint32_t last,
                      struct arena *arena, struct error *error);
void law_geometric(struct law *law, double stay, struct arena *arena);

/*
 * The residual life of a hold: the law of the steps that remain, counting the present one, at a
 * random moment of a long walk.
 */
struct law law_residual(const struct law *hold, struct arena *arena);

uint32_t law_draw(const struct law *law, struct random *random);

/* An index drawn in proportion to weights that sum to 1. */
size_t draw_weighted(const double *weights, size_t count, struct random *random);
