/* A short run in double precision, which finds out where the measure lies and how fast it mixes. */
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

/* The box that leaves out this share of the points on each side, through the camera or not. */
struct box pilot_box(const struct pilot *pilot, const struct scene *scene, double left_out,
                     bool through_camera);

/* NULL, or a sentence on why the walkers have no measure to settle on. */
const char *pilot_divergence(const struct pilot *pilot, const struct scene *scene,
                             struct arena *arena);

/* The steps after which a walker's start is forgotten, to well within one of so many pixels. */
uint32_t burn_in_for(double exponent, double pixels);
