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
    struct hit_ratios hit_ratios;
    const float *tile_weights; /* how much each tile counts, by rows; NULL if all count alike */
};

/* Of two pictures, over the pixels in which their mean differs from the background. */
struct difference {
    double mean_square; /* in 255ths squared; 0 if there are no such pixels */
    size_t pixels;
    double lit_ratio; /* the pixels that the first picture lights, over those of the second */
};

/* The hits of `second` count `second_scale` times, which makes up for fewer samples. */
struct difference pictures_differ(const struct small_histogram *first,
                                  const struct small_histogram *second, double second_scale,
                                  const struct exposing *exposing);
