#include "picture/formats/reading.h"

#include "base/memory.h"

bool reading_make_pixels(const struct reading *reading, uint32_t width, uint32_t height,
                         struct error *error)
{
    if ((uint64_t)width * height > reading->most_pixels)
        return fail(error, STATUS_INPUT, "%s has %ux%u pixels, and the limit here is %zu",
                    reading->path, width, height, reading->most_pixels);
    *reading->picture =
        (struct gray_picture){width, height, NEW(struct gray_pixel, (size_t)width * height)};
    return true;
}
