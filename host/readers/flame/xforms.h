/* The xforms of a flame, as the file has them. */
#pragma once

#include "base/affine.h"
#include "readers/flame/variations.h"

/* JWildfire's ways for an xform to change a point's colour. Other programs have only the first. */
enum color_type {
    COLORS_DIFFUSION,
    COLORS_NONE,
    COLORS_CYCLIC,
    COLORS_TARGET,
    COLORS_TARGET_IN_PALETTE,
    COLORS_DISTANCE
};

/* An xform of the file, or one that a <symmetry> stands for. */
struct xform {
    const struct element *element;
    bool from_symmetry;
    double weight;
    struct affine coefs, post; /* in space */
    flame_variations variations;

    double color, color_speed, direct_color;
    enum color_type color_type;
    double opacity;
    const double *xaos; /* a factor on the weight of each xform that may follow */
};

typedef LIST(struct xform) xform_list;

/* Xforms with a palette and walkers of their own. Only JWildfire has more than one. */
struct layer {
    const struct element *element; /* the <layer>, or else the <flame> */
    xform_list xforms, finals;
    double brightness, density;
    double color_range[2]; /* its part of the scene's palette */
};

typedef LIST(struct layer) layer_list;

/* Those that are visible. Free them whether or not the reader has failed. */
layer_list flame_read_layers(struct flame_reader *reader);
void flame_free_layers(layer_list *layers);
