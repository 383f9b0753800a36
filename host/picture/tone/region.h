/* Rectangles of cells, pixels or squares that may reach beyond the picture. */
#pragma once

#include "base/memory.h"
#include "model/scene/look.h"

struct region {
    int left, top, width, height;
};

static inline struct region region_of(struct rectangle part)
{
    return (struct region){(int)part.left, (int)part.top, (int)part.width, (int)part.height};
}

static inline struct region region_widened(struct region region, int margin)
{
    return (struct region){region.left - margin, region.top - margin, region.width + 2 * margin,
                           region.height + 2 * margin};
}

/* Clips a region to a picture of that size. */
static inline struct region region_within(struct region region, int width, int height)
{
    const int left = MAX(region.left, 0), top = MAX(region.top, 0);
    return (struct region){left, top, MIN(region.left + region.width, width) - left,
                           MIN(region.top + region.height, height) - top};
}

/* Maps any coordinate into the picture, which is taken to be mirrored in its edges. */
static inline int mirrored(int place, int size)
{
    if (place >= 0 && place < size)
        return place;
    return CLAMP(place < 0 ? -1 - place : 2 * size - 1 - place, 0, size - 1);
}
