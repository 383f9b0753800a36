/* Adaptive smoothing, flam3's density estimation: the fewer its hits, the wider a cell spreads. */
#pragma once

#include "base/memory.h"
#include "scene/look.h"

struct spread {
    const float *weights; /* a square, 2 * radius + 1 on a side */
    int radius;
};

struct smoothing {
    const struct spread *spreads; /* from the widest; none if smoothing is off */
    size_t count;
    int reach;      /* the widest radius */
    int neighbours; /* hits are counted this far around a cell */
    double hit_scale, curve;
};

struct smoothing smoothing_make(const struct look *look, struct arena *arena);
const struct spread *smoothing_spread(const struct smoothing *smoothing, uint64_t hits_around);
