/*
 * The variations of fractal flames, each defined once, in the expression language.
 *
 * A formula's value is what the variation contributes in the plane. It may use these names:
 *
 *   z, x, y, r, r2         the point z = x + Iy, with r = abs(z) and r2 = r^2
 *   theta, phi             its angle from the x axis, and from the y axis
 *   depth, rho2            its third coordinate, which is 0 in a flat map; r2 + depth^2
 *   w                      the weight
 *   _NAME, or a to f       a parameter by its name, or the first six by their order
 *   A to F                 the map's coefficients, where z = (Ax + Cy + E, Bx + Dy + F)
 *   u, v, xi, g, draw      three uniform numbers; a roughly Gaussian one; a new uniform at each use
 *   sum, sum_depth         the sum of the plain variations so far
 *   entry, entry_depth     the point that the plain variations were given
 *   prefixed, post         1 if it is used with pre_ or post_, and if with post_
 *   in_space               1 if the map has depth
 *   preserved              1 if it is plain, and the scene has preserve_depth
 *   APO, FR, JW, JW9       1 in the dialect of Apophysis, of Fractorium, in either of JWildfire's,
 *                          and in that of JWildfire 9
 *   $NAME                  a formula that the scene gives: see `struct variation`
 *   none, eps              a zero that costs nothing; 1e-10
 *
 * and the functions that blend.c defines. To do more than move in the plane, it defines one of
 * these anew. Defining one as itself, as in `when(JW, 1, clear)`, changes nothing.
 *
 *   new_depth              what it contributes to the depth; otherwise CARRIES decides
 *   color                  the colour coordinate
 *   clear                  1 if the sum so far is dropped
 *   adds                   1 if with a prefix it is added to the point, as if it were ADDED
 *   hide                   1 if the walker's points are not plotted, until it is 0 again
 *   m1 to m4               numbers that each walker keeps for this use of it, 0 at first
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum { MOST_VARIATION_PARAMETERS = 36, MOST_VARIATION_TEXTS = 3, FLAM3_VARIATIONS = 99 };

enum variation_trait {
    WEIGHT_INSIDE = 1,  /* the formula is the whole contribution; otherwise w multiplies it */
    ADDED = 2,          /* with a prefix it is added to the point; otherwise it replaces it */
    CARRIES = 4,        /* it contributes w times the depth, except in JWildfire's dialect */
    CARRIES_IN_APO = 8, /* the same in Apophysis's dialect only */
    AFTER_SUM = 16      /* it acts as if its name began with post_ */
};

struct variation {
    const char *name;
    const char *parameters; /* with their defaults, where those are not 0: "power=1 dist=1" */
    const char *formula;
    unsigned traits;
    /* Parameters that are formulas, as in "xformula=cos(u)". `formula` has each once, in order. */
    const char *texts;
};

/* The first FLAM3_VARIATIONS are in flam3's order. A NULL name ends the list. */
extern const struct variation VARIATIONS[];

/* The programs that write flames differ in some variations, and in what becomes of depth. */
enum dialect {
    DIALECT_PLAIN,
    DIALECT_APOPHYSIS,
    DIALECT_FRACTORIUM,
    DIALECT_NEARLY_JWILDFIRE, /* which stored scenes name: JWildfire's, but for a dozen formulas */
    DIALECT_JWILDFIRE
};
extern const char *const DIALECT_NAMES[];

enum variation_stage { STAGE_PRE, STAGE_SUM, STAGE_POST };
extern const char *const STAGE_NAMES[];

/* A variation as a map uses it. */
struct variation_use {
    const struct variation *variation;
    enum variation_stage named; /* by its prefix */
    enum variation_stage stage; /* at which it acts: the same, unless the map moves it */
};

/*
 * Knows the prefixes pre_ and post_, in any letter case. What follows a # only tells two uses
 * apart. The variation is NULL if there is none of that name.
 */
const struct variation *variation_find(const char *name, enum variation_stage *stage);
struct variation_use variation_use_of(const char *name);

/* What to put before the variation's name to get that use. */
const char *variation_prefix(struct variation_use use);

struct variation_parameter {
    char name[24];
    double usual;
};

/* Returns how many there are. */
size_t variation_parameters(const struct variation *variation,
                            struct variation_parameter parameters[MOST_VARIATION_PARAMETERS]);

struct variation_text {
    char name[16], usual[16];
};

size_t variation_texts(const struct variation *variation,
                       struct variation_text texts[MOST_VARIATION_TEXTS]);
