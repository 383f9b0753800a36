/* The variations of fractal flames, each defined once, in the expression language. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum { MOST_VARIATION_PARAMETERS = 8, FLAM3_VARIATIONS = 99 };

struct variation {
    const char *name;
    const char *parameters; /* "power=1 dist=1": the formula calls them a, b, c and so on */
    const char *formula;    /* variations.c lists the names that it may use */
    enum {
        WEIGHT_SCALES, /* the contribution is w times the formula */
        WEIGHT_INSIDE, /* the formula is all of it */
        BLUR_SCALED,   /* the same two, for those that are added to the point, not put in its */
        BLUR_INSIDE    /* place, when they come before or after the rest */
    } use;
};

/* The first FLAM3_VARIATIONS are in flam3's order. A NULL name ends the list. */
extern const struct variation VARIATIONS[];

enum variation_stage { STAGE_PRE, STAGE_PLAIN, STAGE_POST };

/* Knows the prefixes pre_ and post_, in any letter case. NULL if there is no such variation. */
const struct variation *variation_find(const char *name, enum variation_stage *stage);

struct variation_parameter {
    char name[24];
    double usual;
};

/* Returns how many there are. */
size_t variation_parameters(const struct variation *variation,
                            struct variation_parameter parameters[MOST_VARIATION_PARAMETERS]);

/* Definitions that the formulas share: those that depend on z alone, and the random ones. */
extern const char VARIATION_POINT_NAMES[], VARIATION_DRAW_NAMES[];
