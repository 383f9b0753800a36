#include "image/darkroom.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/machine.h"
#include "base/parallel.h"
#include "image/bars.h"

/* A square of cells. It may reach beyond the canvas, which is then mirrored in its edges. */
struct region {
    int left, top, side;
};

static uint32_t mirrored(int place, uint32_t size)
{
    const int inside = place < 0            ? -1 - place
                       : place >= (int)size ? 2 * (int)size - 1 - place
                                            : place;
    return (uint32_t)CLAMP(inside, 0, (int)size - 1);
}

/* NULL if it has no hit. */
static inline const uint64_t *cell_at(const struct darkroom *darkroom, int x, int y)
{
    const uint32_t row = mirrored(y, darkroom->canvas.height);
    const uint64_t *cell =
        strip_cell(&darkroom->strips[row / TILE], mirrored(x, darkroom->canvas.width), row % TILE);
    return cell && *cell ? cell : NULL;
}

/* The cells of a block, cut to the canvas and then widened by the margin. */
static void cells_needed(const struct darkroom *darkroom, uint32_t block, uint32_t size,
                         uint32_t *first, uint32_t *end)
{
    const int side = TILE * (int)darkroom->look->supersample, start = (int)block * side;
    *first = (uint32_t)MAX(start - darkroom->margin, 0);
    *end = MIN((uint32_t)(start + side + darkroom->margin), size);
}

static bool is_empty(const struct darkroom *darkroom, uint32_t block)
{
    uint32_t left, right, top, bottom;
    cells_needed(darkroom, block, darkroom->canvas.width, &left, &right);
    cells_needed(darkroom, darkroom->rows.top / TILE, darkroom->canvas.height, &top, &bottom);
    for (uint32_t strip = top / TILE; strip <= (bottom - 1) / TILE; strip++)
        for (uint32_t column = left / TILE; column <= (right - 1) / TILE; column++)
            if (darkroom->strips[strip].tiles[column])
                return false;
    return true;
}

static uint64_t hits_around(const struct darkroom *darkroom, int x, int y)
{
    const int reach = darkroom->smoothing.neighbours;
    uint64_t hits = 0;
    for (int j = -reach; j <= reach; j++) {
        for (int k = -reach; k <= reach; k++) {
            const uint64_t *cell = cell_at(darkroom, x + k, y + j);
            hits += cell ? *cell : 0;
        }
    }
    return hits;
}

/* x and y count from the region's corner. */
static void spread_cell(const struct darkroom *darkroom, struct region region, int x, int y,
                        const uint64_t *cell, light *lights)
{
    const struct spread *spread = smoothing_spread(
        &darkroom->smoothing, hits_around(darkroom, region.left + x, region.top + y));
    const int radius = spread->radius, first = MAX(-radius, -x),
              last = MIN(radius, region.side - 1 - x);
    const light value = tone_light(&darkroom->tone, cell);
    for (int j = MAX(-radius, -y); j <= MIN(radius, region.side - 1 - y); j++) {
        const float *weights =
            spread->weights + (ptrdiff_t)(j + radius) * (2 * radius + 1) + radius;
        for (int k = first; k <= last; k++)
            lights[(y + j) * region.side + x + k] += value * weights[k];
    }
}

/* Only the first `width` by `height` cells of the region are needed. */
static void gather_light(const struct darkroom *darkroom, struct region region, int width,
                         int height, light *lights)
{
    const int reach = darkroom->smoothing.reach;
    memset(lights, 0, (size_t)region.side * (size_t)region.side * sizeof *lights);
    for (int y = -reach; y < height + reach; y++) {
        for (int x = -reach; x < width + reach; x++) {
            const uint64_t *cell = cell_at(darkroom, region.left + x, region.top + y);
            if (cell && darkroom->smoothing.count)
                spread_cell(darkroom, region, x, y, cell, lights);
            else if (cell)
                lights[y * region.side + x] = tone_light(&darkroom->tone, cell);
        }
    }
}

/* In place: each result lies before the cells that later ones need. */
static void filter_line(const struct darkroom *darkroom, light *line, ptrdiff_t step, int count)
{
    const ptrdiff_t cells = darkroom->look->supersample;
    for (ptrdiff_t i = 0; i < count; i++) {
        light sum = {0};
        for (int k = 0; k < darkroom->filter.taps; k++)
            sum += line[(i * cells + k) * step] * darkroom->filter.weights[k];
        line[i * step] = sum;
    }
}

static int region_side(const struct darkroom *darkroom)
{
    return TILE * (int)darkroom->look->supersample + 2 * darkroom->filter.margin;
}

/* Leaves the light of each pixel at the start of the rows of `lights`. */
static void expose_block(const struct darkroom *darkroom, uint32_t block, int width, int height,
                         light *lights)
{
    const int cells = (int)darkroom->look->supersample, margin = darkroom->filter.margin;
    const struct region region = {(int)block * TILE * cells - margin,
                                  (int)darkroom->rows.top * cells - margin, region_side(darkroom)};
    gather_light(darkroom, region, width * cells + 2 * margin, height * cells + 2 * margin, lights);
    if (darkroom->filter.taps == 1)
        return;
    for (ptrdiff_t y = 0; y < height * cells + 2 * margin; y++)
        filter_line(darkroom, lights + y * region.side, 1, width);
    for (int x = 0; x < width; x++)
        filter_line(darkroom, lights + x, region.side, height);
}

static void develop_block(void *context, size_t block, unsigned thread)
{
    const struct darkroom *darkroom = context;
    const size_t samples = darkroom->tone.samples, stride = darkroom->look->width * samples,
                 side = (size_t)region_side(darkroom);
    const size_t width = MIN(TILE, darkroom->look->width - block * TILE),
                 height = darkroom->rows.count;
    uint16_t *corner = darkroom->rows.samples + block * TILE * samples,
             ground[TILE * MOST_SAMPLES_A_PIXEL];
    tone_pixel(&darkroom->tone, (light){0}, ground);
    for (size_t k = samples; k < width * samples; k++)
        ground[k] = ground[k - samples];
    for (size_t y = 0; y < height; y++)
        memcpy(corner + y * stride, ground, width * samples * sizeof *ground);
    if (is_empty(darkroom, (uint32_t)block))
        return;
    light *lights = darkroom->scratch[thread];
    expose_block(darkroom, (uint32_t)block, (int)width, (int)height, lights);
    for (size_t y = 0; y < height; y++)
        for (size_t x = 0; x < width; x++)
            if (lights[y * side + x][3] != 0)
                tone_pixel(&darkroom->tone, lights[y * side + x],
                           corner + y * stride + x * samples);
}

struct rows *darkroom_develop(struct darkroom *darkroom)
{
    const uint32_t top = darkroom->rows.top + darkroom->rows.count, height = darkroom->look->height;
    uint32_t first = 0, end = 1;
    if (darkroom->canvas.shown == 2)
        cells_needed(darkroom, top / TILE, darkroom->canvas.height, &first, &end);
    if (top == height || darkroom->arrived < DIVIDE_UP(end, TILE))
        return NULL;
    while (darkroom->released < first / TILE)
        strip_free(&darkroom->strips[darkroom->released++]);
    darkroom->rows.top = top;
    darkroom->rows.count = MIN(TILE, height - top);
    if (darkroom->canvas.shown == 1)
        bars_draw(&darkroom->tone, darkroom->strips, top, darkroom->rows.count,
                  darkroom->rows.samples);
    else
        parallel_for(DIVIDE_UP(darkroom->look->width, TILE), darkroom->threads, develop_block,
                     darkroom);
    return &darkroom->rows;
}

void darkroom_take(struct darkroom *darkroom, struct strip *strip)
{
    darkroom->strips[darkroom->arrived++] = *strip;
    *strip = (struct strip){0};
}

void darkroom_open(struct darkroom *darkroom, const struct look *look, const struct canvas *canvas,
                   unsigned channels, struct exposure exposure, double hit_mass)
{
    struct arena *arena = &darkroom->arena;
    const double side = canvas_cell_side(canvas);
    *darkroom = (struct darkroom){.look = look, .canvas = *canvas, .threads = machine_cores()};
    tone_prepare(&darkroom->tone, look, channels, exposure, hit_mass / side / side);
    darkroom->filter = filter_make(look, arena);
    darkroom->smoothing = smoothing_make(look, arena);
    darkroom->margin =
        darkroom->filter.margin + darkroom->smoothing.reach + darkroom->smoothing.neighbours;
    darkroom->strips = ARENA_NEW(arena, struct strip, canvas_strips(canvas));
    darkroom->rows.samples =
        ARENA_NEW(arena, uint16_t, (size_t)TILE * look->width * darkroom->tone.samples);
    darkroom->scratch = ARENA_NEW(arena, light *, darkroom->threads);
    for (unsigned thread = 0; thread < darkroom->threads; thread++)
        darkroom->scratch[thread] =
            ARENA_NEW(arena, light, (size_t)region_side(darkroom) * (size_t)region_side(darkroom));
}

void darkroom_close(struct darkroom *darkroom)
{
    while (darkroom->released < darkroom->arrived)
        strip_free(&darkroom->strips[darkroom->released++]);
    arena_free(&darkroom->arena);
    darkroom->look = NULL;
}

uint64_t darkroom_bytes(const struct look *look, uint64_t strip_bytes)
{
    const double cells = look->supersample,
                 margin =
                     ceil(cells * (3 * look->filter_width + look->smooth + (look->smooth > 0)));
    const double side = TILE * cells + 2 * margin, strips = cells + 2 * ceil(margin / TILE) + 1,
                 widest = 2 * cells * look->smooth + 1;
    const double rows = (double)TILE * look->width * MOST_SAMPLES_A_PIXEL * sizeof(uint16_t);
    return (uint64_t)(strips * (double)strip_bytes + rows +
                      machine_cores() * side * side * sizeof(light) +
                      16 * widest * widest * sizeof(float));
}
