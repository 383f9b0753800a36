/* The filter that takes cells to pixels. It is the same along rows and columns. */
#pragma once

#include "base/memory.h"
#include "scene/look.h"

struct filter {
    const float *weights; /* they sum to 1 */
    int taps;
    int margin; /* the cells that it reaches beyond a pixel's own, on each side */
};

struct filter filter_make(const struct look *look, struct arena *arena);
