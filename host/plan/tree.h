/*
 * Focused sampling. The measure is a weighted sum of small copies of itself, one for each leaf
 * of a tree of compositions. The tree is grown until each copy fits in a cache, and copies that
 * miss the canvas are dropped. It depends on the scene and the canvas alone.
 */
#pragma once

#include "plan/survey.h"

struct window {
    uint32_t left, top, width, height;
};

struct copy {
    double row[2][AXES + 1]; /* from the points of a gate to cells */
    struct tinting tinting;
    double mass;
    uint32_t gate;
    struct window window; /* the cells that it can reach */
};

struct tree {
    struct copy *copies; /* in the order of their windows' strips; the caller frees them */
    size_t count;
    double mass;
    double cost; /* of a sample, where 1 is a walker that is never refused and a patch that fits */
    bool usable;
};

/* Which copies are split first: those that will get the most samples. */
enum tree_order {
    TREE_BY_MASS,
    TREE_FOR_GUIDE /* which gives many samples to a copy that is light but large */
};

/* Nothing may stand in the way of focused sampling (survey_obstacle_to_focus). */
struct tree tree_grow(const struct survey *survey, const struct canvas *canvas,
                      enum tree_order order);

/* Sets the chance that a gate takes a point of each state. Returns its share of all points. */
double gate_acceptance(const struct recursion *recursion, size_t gate, double *chances);
