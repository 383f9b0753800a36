/* The size of a picture and how its counts become colours: a scene's `image` section. */
#pragma once

#include <stdint.h>

#include "model/scene/palette.h"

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
    FILTER_LANCZOS3,
    FILTER_MITCHELL_SMOOTH,
    FILTER_SINEPOW5,
    FILTER_SINEPOW10,
    FILTER_SINEPOW15
};
extern const char *const FILTER_NAMES[];

/* How colours that a profile cannot show are fitted into it. The values are ICC's. */
enum rendering_intent {
    RENDERING_PERCEPTUAL,
    RENDERING_RELATIVE,
    RENDERING_SATURATION,
    RENDERING_ABSOLUTE
};

enum { CURVE_STEPS = 4096, CORNERS = 4 };

struct rectangle {
    uint32_t left, top, width, height;
};

struct look {
    uint32_t width, height; /* of the whole picture, with its bleed */
    double dpi;             /* 0 if none was given */
    uint32_t bleed;         /* pixels on each side that the printer trims off */
    struct rectangle crop;  /* the pixels that are written; all of them if its width is 0 */

    enum coloring coloring;
    enum channels channels;
    struct palette palette;
    struct color background;       /* of a graded one, the mean */
    struct color corners[CORNERS]; /* upper left, upper right, lower left, lower right */
    struct color middle;           /* of a graded background */
    bool graded, has_middle, transparent, premultiplied;

    double brightness;  /* of ln(1 + density); 0 leaves it to the plan */
    double knee;        /* the density that counts as 1 there */
    double exposure;    /* in stops */
    double line_weight; /* 1 gives back the light that thin parts lose in a large picture */
    double faint_light; /* a cell with n hits gets this more, over n + 1 and the mean hits a cell */
    double balance[3];  /* factors on red, green and blue, before gamma */
    double cover;       /* a factor on how much of the background the light hides */
    double saturation_shift; /* added to the HSL saturation of the finished pixel */
    double gamma, gamma_threshold, vibrancy, highlight, saturation;
    const float *curves[3]; /* for red, green and blue: CURVE_STEPS + 1 values each, or all NULL */
    bool curves_before_background;

    bool filter_round; /* it weighs a cell by its distance, and not by its row and its column */
    uint32_t supersample;
    enum filter_shape filter;
    double filter_width;       /* in pixels; 0 is the plain mean of a pixel's cells */
    double light_filter_width; /* if positive, the amount of light goes through such a Gaussian */
    double smooth, smooth_least, smooth_curve; /* radii in pixels, at one hit and at very many */
    bool smooths_by_expected_hits; /* those of unweighted sampling, and not the real ones */

    unsigned depth; /* bits a sample of a TIFF; 32 means linear floats */
    bool compressed;
    const char *profile; /* the path of an ICC profile, or NULL for sRGB */
    enum rendering_intent intent;
    bool compensates_black_point;
};

/* The pixels that are written. */
static inline struct rectangle look_part(const struct look *look)
{
    return look->crop.width ? look->crop : (struct rectangle){0, 0, look->width, look->height};
}

/* The same among counts, of which a scene on the line has only one row. */
static inline struct rectangle look_part_of_rows(const struct look *look, uint32_t rows)
{
    const struct rectangle part = look_part(look);
    return rows == 1 ? (struct rectangle){part.left, 0, part.width, 1} : part;
}

/* A picture in gray has one colour, unless it is to be converted to the user's profile. */
static inline unsigned look_colors(const struct look *look)
{
    return look->coloring == COLOR_GRAY && !look->profile ? 1 : 3;
}

/* The numbers in a developed pixel: its colours, and then any alpha. */
static inline unsigned look_samples(const struct look *look)
{
    return look_colors(look) + look->transparent;
}
