#include "image/bars.h"

#include <math.h>

#define TALLEST 0.94

void bars_draw(const struct tone *tone, const struct strip *strip, uint32_t top, uint32_t count,
               uint16_t *samples)
{
    const struct look *look = tone->look;
    uint64_t most = 1;
    for (uint32_t x = 0; x < look->width; x++)
        most = strip_cell(strip, x, 0) ? MAX(most, *strip_cell(strip, x, 0)) : most;
    for (uint32_t x = 0; x < look->width; x++) {
        const uint64_t *cell = strip_cell(strip, x, 0);
        const double share = cell ? (double)*cell / (double)most : 0;
        /* However low a bar is, it shows that the measure is there. */
        const double height =
            share > 0 ? fmax(share * TALLEST * look->height * exp2(look->exposure), 1) : 0;
        const light color = share > 0 ? tone_color(tone, cell, (float)share) : (light){0};
        for (uint32_t row = 0; row < count; row++) {
            const float cover = (float)CLAMP(height - (look->height - 1 - top - row), 0, 1);
            tone_pixel(tone, color * cover,
                       samples + ((size_t)row * look->width + x) * tone->samples);
        }
    }
}
