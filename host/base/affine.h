/* Affine maps of space. Those of the line and the plane leave the other rows and columns zero. */
#pragma once

enum { AXES = 3, SHIFT = 3 };

struct point {
    double at[AXES];
};

/* Row r gives coordinate r of the image: a factor for each axis, then the shift. */
struct affine {
    double m[AXES][AXES + 1];
};

struct affine affine_identity(unsigned dimension);

/* The map that applies `inner` first. */
struct affine affine_compose(const struct affine *outer, const struct affine *inner);
struct point affine_apply(const struct affine *map, struct point point);

/* The Lipschitz constant: the largest singular value. */
double affine_norm(const struct affine *map);
double affine_determinant(const struct affine *map, unsigned dimension);

double point_distance(struct point a, struct point b);

/*
 * What a map does to a point's tint, which is flam3's colour coordinate: a place in the palette,
 * from 0 to 1. A tint c becomes keep * c + add.
 */
struct tinting {
    double keep, add;
};

static inline struct tinting tinting_compose(struct tinting outer, struct tinting inner)
{
    return (struct tinting){outer.keep * inner.keep, outer.keep * inner.add + outer.add};
}
