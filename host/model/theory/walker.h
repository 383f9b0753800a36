/*
 * One walker on the host, in double precision. Pilots, `orbit` and the Lyapunov exponent use
 * it. Renders do not: their walkers run in the kernels.
 */
#pragma once

#include "model/theory/states.h"

/*
 * A moving point with all that it carries. A walker has one particle, or on a graph one for each
 * vertex.
 */
struct particle {
    struct point point;
    struct point tangent;       /* a unit vector: the direction of a small error in the point */
    double tint;                /* the colour coordinate */
    double growth;              /* the natural logarithm of how much that error has grown in all */
    double memory[MOST_MEMORY]; /* what some variations keep from step to step */
    unsigned map;               /* the last one that was applied */
};

struct walker {
    const struct scene *scene;
    struct random random;
    bool tracks_growth;

    /* Whether the points that `cornered` counts are bad too. pilot_run_for_plan says why. */
    bool cuts_corners;

    struct particle particles[MOST_VERTICES];
    size_t particle_count;
    uint64_t step;
    uint64_t bad;      /* the points that were NaN or too large, and were put back at the start */
    uint64_t escaped;  /* those of them that were too large */
    uint64_t cornered; /* points whose coordinates pass the escape in sum, though none does alone */
    uint64_t returns;  /* steps that led back from far away */
    unsigned state;
    uint32_t letter;    /* of the last map: see `first_letter` in model/scene/scene.h */
    uint32_t hold_left; /* the steps for which that map is still held */

    /* The numeral that Champernowne's driver is spelling, and how far it has come. */
    uint32_t numeral[64], numeral_length, numeral_place;
};

/* Starts at the scene's `start`, in a state drawn from the stationary law. */
void walker_start(struct walker *walker, const struct scene *scene, const struct states *states,
                  uint64_t name);

/*
 * A point that has a coordinate which is NaN or beyond the scene's escape is put back at the start,
 * and then this returns false. The kernels judge a point in the same way.
 */
bool walker_step(struct walker *walker);

/* Whether a point is further from the start than any usual attractor is. */
bool walker_is_far(const struct scene *scene, struct point point);

/* The state that a particle is in: its vertex, or the driver's. */
unsigned walker_state_of(const struct walker *walker, size_t particle);

/*
 * The top Lyapunov exponent: the mean growth of a small error, in nats a step. Set `tracks_growth`
 * before the first step.
 */
double walker_exponent(const struct walker *walker);

/* Moves the points to where the camera puts them. */
void camera_apply(const struct scene *scene, struct point *points, size_t count,
                  struct random *random);
