/*
 * The *grain* of a picture is the root mean square of its random error, in 255ths, over the
 * channels of the pixels that differ from the background by a 255th or more.
 */
#pragma once

#include "picture/grain/small_histogram.h"
#include "picture/tone/cells.h"

/* What two small histograms are developed with. Line weight, alpha and any profile are left out. */
struct exposing {
    const struct look *look;
    double cell_side; /* in the scene's units */
    double hit_scale, hit_mass;
    struct exposure exposure;
};

/*
 * Estimates the grain of one small histogram from two independent ones with as many samples. It is
 * 0 if no pixel is lit.
 */
double grain_of_pair(const struct small_histogram *first, const struct small_histogram *second,
                     const struct exposing *exposing);
