/*
 * Focused sampling. The measure of an affine system is a weighted sum of small *copies* of itself,
 * each the image under some composition of maps. Any copy can be split into smaller ones, one for
 * each further map, so the copies are the leaves of a tree.
 *
 * The tree is grown until each copy covers few enough cells to fit in a cache. Copies that miss the
 * canvas are dropped. It depends on the scene and the canvas alone.
 */
#pragma once

#include "engine/plan/plan.h"

struct tree {
    struct copy *copies; /* in the order of their windows' strips; the caller frees them */
    size_t count;
    double mass; /* of all the copies */
    double cost; /* of a sample; 1 if no point is refused and every window fits a patch */
    bool usable; /* false if some copy would wait too long for the points of its gate */
};

/* Which copies are split first: those that will get the most samples. */
enum tree_order {
    TREE_BY_MASS,
    TREE_FOR_GUIDE /* which gives many samples to a copy that is light but large */
};

/* survey_obstacle_to_focus must have returned NULL. */
struct tree tree_grow(const struct survey *survey, const struct canvas *canvas,
                      enum tree_order order);
