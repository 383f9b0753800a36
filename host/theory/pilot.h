/*
 * A pilot is a short run of the chaos game on the host, in double precision. It estimates where the
 * measure lies, and how fast walkers forget where they started.
 */
#pragma once

#include "theory/bounds.h"
#include "theory/walker.h"

struct pilot_point {
    struct point point;
    double tint;
    unsigned state, map;
    uint32_t letter;
};

struct pilot {
    const struct pilot_point *points; /* the finite ones, after burn-in */
    size_t count;
    double exponent; /* the top Lyapunov exponent, in nats a step */
    double bad_share;
    bool escapes;
};

struct pilot pilot_run(const struct scene *scene, const struct states *states, size_t points,
                       struct arena *arena);

/*
 * A bounding box of the points that ignores the share `left_out` of them on each side. With
 * `through_camera` it is in the coordinates of the view.
 */
struct box pilot_box(const struct pilot *pilot, const struct scene *scene, double left_out,
                     bool through_camera);

/* A sentence that says why the walkers diverge, or NULL if they do not. */
const char *pilot_divergence(const struct pilot *pilot, const struct scene *scene,
                             struct arena *arena);

/*
 * The steps that a walker must discard, so that the effect of its start has shrunk to well under a
 * pixel in a picture that is `pixels` wide.
 */
uint32_t burn_in_for(double exponent, double pixels);
