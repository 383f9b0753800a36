/*
 * A guide tells guided sampling where to send its samples. host/engine/samplers/population/ makes
 * it from a pilot run; here it is only data. A .cwh keeps it, so that a render goes on with the
 * guide that it began with.
 */
#pragma once

#include "base/memory.h"
#include "base/text.h"
#include "engine/plan/identity.h"
#include "kernels/layout.h"

enum { MOST_GUIDE_BYTES = 1 << 22 };

struct guide {
    /* Plain or focused where a guide would have done harm; then the rest is zero. */
    enum sampler_id sampler;

    /* For a population, as in `struct guiding`. */
    float scale[2], shift[2], unit;

    /* For a population, its worths and then its halvings. For leaves, a code for the weight of
     * each. */
    const uint8_t *bytes;
    size_t byte_count;
};

/* On average over the samples. It bounds how fast sums grow, and so how many samples fit in 2^64.
 */
enum { MOST_MEAN_WEIGHT = 512 };
#define MOST_GUIDED_SAMPLES UINT64_C(30000000000000)
