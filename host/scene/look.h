/* The size of a picture and how its counts become colours: a scene's `image` section. */
#pragma once

#include <stdint.h>

#include "scene/palette.h"

enum coloring { COLOR_BY_MAP, COLOR_BY_STATE, COLOR_BY_DENSITY, COLOR_GRAY };

/* What a cell of the histogram holds. Each value is the number of its sums. */
enum channels {
    CHANNELS_COUNT = 1, /* the hits */
    CHANNELS_TINT = 2,  /* and the sum of their palette indices, so any palette can follow */
    CHANNELS_RGB = 4    /* and the sums of their red, green and blue, each from 0 to 255 */
};

enum filter_shape {
    FILTER_BOX,
    FILTER_TRIANGLE,
    FILTER_HERMITE,
    FILTER_GAUSSIAN,
    FILTER_QUADRATIC,
    FILTER_BSPLINE,
    FILTER_MITCHELL,
    FILTER_CATMULL_ROM,
    FILTER_BLACKMAN,
    FILTER_HANN,
    FILTER_HAMMING,
    FILTER_LANCZOS2,
    FILTER_LANCZOS3
};

struct look {
    uint32_t width, height;
    double dpi; /* 0 if none was given */

    enum coloring coloring;
    enum channels channels;
    struct palette palette;
    struct color background;
    bool transparent;

    double brightness; /* of ln(1 + density); 0 leaves it to the plan */
    double knee;       /* the density that counts as 1 there */
    double exposure;   /* in stops */
    double gamma, gamma_threshold, vibrancy, highlight;

    uint32_t supersample;
    enum filter_shape filter;
    double filter_width; /* in pixels; 0 is the plain mean of a pixel's cells */
    double smooth, smooth_least, smooth_curve; /* radii in pixels, at one hit and at very many */

    unsigned depth; /* bits a sample, of a TIFF */
    bool compressed;
    const char *profile; /* the path of an ICC profile, or NULL for sRGB */
};
