#include "picture/tone/bars.h"

#include <math.h>

#include "picture/tone/plain_tone.h"

/* The tallest bar's share of the picture's height. */
#define TALLEST 0.94

uint64_t bars_tallest(const struct cells *cells)
{
    uint64_t tallest = 1;
    for (uint32_t x = 0; x < cells->info.canvas.width; x++) {
        const uint64_t *cell = strip_cell(cells->strips, x, 0);
        tallest = cell ? MAX(tallest, *cell) : tallest;
    }
    return tallest;
}

void bars_draw(const struct cells *cells, uint64_t tallest, struct region pixels,
               const struct light_grid *grid)
{
    const struct look *look = cells->look;
    const double full = TALLEST * (look->height - 2 * look->bleed) * exp2(look->exposure);
    for (int x = 0; x < pixels.width; x++) {
        const uint64_t *cell = strip_cell(cells->strips, (uint32_t)(pixels.left + x), 0);
        double height = 0;
        light color = {0};
        if (cell && *cell) {
            const double share = (double)*cell / (double)tallest;
            /* A bar with any mass is at least one pixel high. */
            height = look->bleed + fmax(share * full, 1);
            color = plain_light(look, plain_cell_color(look, cell, cells->info.channels), share);
            color /= color[AMOUNT];
        }
        for (int y = 0; y < pixels.height; y++) {
            const double cover = height - ((int)look->height - 1 - pixels.top - y);
            grid->lights[y * grid->stride + x] = color * (float)CLAMP(cover, 0, 1);
        }
    }
}
