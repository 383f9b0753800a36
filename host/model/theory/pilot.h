/*
 * A pilot is a short run of the chaos game on the host, in double precision. It estimates where the
 * measure lies, and how fast walkers forget where they started.
 */
#pragma once

#include "model/theory/bounds.h"
#include "model/theory/walker.h"

/* A pilot cannot tell an exponent nearer to 0 than this from 0, where the maps do not contract. */
#define NEUTRAL 1e-4

/* An escape at least this large only guards against infinity, as those of imported files do. */
#define DISTANT_ESCAPE 1e6

struct pilot_point {
    struct point point;
    double tint;
    unsigned state, map;
    uint32_t letter;
};

struct pilot {
    const struct pilot_point *points; /* the finite ones, after burn-in */
    size_t count;
    double exponent;     /* the top Lyapunov exponent, in nats a step */
    double corner_share; /* of its steps; see `cornered` in model/theory/walker.h */
    bool escapes;        /* whether a walker passed the escape */
    bool comes_back;     /* whether one returned from far away without a restart */
};

struct pilot pilot_run(const struct scene *scene, const struct states *states, size_t points,
                       struct arena *arena);

/*
 * The pilot from which a plan takes its view and its pool of starts. The counts depend on every bit
 * of those, and released plans came from walkers that started again as soon as the sum of their
 * coordinates passed the escape. So this pilot does the same wherever that only brings forward, by
 * a few steps, the restart of a walker that is on its way out. Otherwise it is pilot_run's.
 */
struct pilot pilot_run_for_plan(const struct scene *scene, const struct states *states,
                                size_t points, struct arena *arena);

/*
 * A bounding box of the points that ignores the share `left_out` of them on each side. With
 * `through_camera` it is in the coordinates of the view.
 */
struct box pilot_box(const struct pilot *pilot, const struct scene *scene, double left_out,
                     bool through_camera);

/*
 * The steps that a walker must discard, so that the effect of its start has shrunk to well under a
 * pixel in a picture that is `pixels` wide.
 */
uint32_t burn_in_for(double exponent, double pixels);
