#include "picture/tone/resampler.h"

#include "picture/tone/quick_math.h"

/* The cells that these pixels are made of. */
static struct region cells_of(const struct look *look, struct region pixels)
{
    const int step = (int)look->supersample;
    return (struct region){pixels.left * step, pixels.top * step, pixels.width * step,
                           pixels.height * step};
}

struct region resampler_source(const struct look *look, struct region pixels)
{
    return region_widened(cells_of(look, pixels), filter_margin(look) + spreads_margin(look));
}

static size_t filtered_side(const struct look *look)
{
    return BLOCK * look->supersample + 2 * (size_t)filter_margin(look);
}

struct resampler resampler_make(const struct cells *cells, const struct filter *filter,
                                const struct spreads *spreads, struct arena *arena)
{
    const size_t side = filtered_side(cells->look), rows = 2 * (size_t)spreads->neighbours + 1;
    const size_t widest = side + 2 * (size_t)spreads_margin(cells->look);
    struct resampler resampler = {
        .cells = cells,
        .filter = filter,
        .spreads = spreads,
        .pixel_lights = ARENA_NEW(arena, light, (size_t)BLOCK * BLOCK),
        .cell_lights = ARENA_NEW(arena, light, (side * side)),
        .line = ARENA_NEW(arena, light, widest),
        .rows = ARENA_NEW(arena, struct cell_row, rows),
        .column_hits = ARENA_NEW(arena, float, widest),
        .hits_around = ARENA_NEW(arena, float, widest),
    };
    for (size_t k = 0; k < rows; k++)
        resampler.rows[k] = cell_row_make((int)widest, arena);
    return resampler;
}

uint64_t resampler_bytes(const struct look *look)
{
    const uint64_t side = filtered_side(look), widest = side + 2 * (uint64_t)spreads_margin(look);
    return (BLOCK * BLOCK + side * side + 2 * (look->supersample + 2) * widest) * sizeof(light);
}

static void clear(const struct light_grid *grid)
{
    memset(grid->lights, 0, (size_t)(grid->height * grid->stride) * sizeof(light));
}

static void light_unsmoothed(const struct resampler *resampler, struct region region,
                             const struct light_grid *grid)
{
    for (int y = 0; y < region.height; y++) {
        light *lights = grid->lights + y * grid->stride;
        if (cells_read(resampler->cells, region.left, region.top + y, region.width,
                       resampler->rows))
            cells_light(resampler->cells, resampler->rows, lights);
        else
            memset(lights, 0, (size_t)region.width * sizeof *lights);
    }
}

/* Adds as much of the stamp as lies on the grid. */
static inline void put_stamp(const struct stamp *stamp, light value, int x, int y,
                             const struct light_grid *grid)
{
    const int left = x + stamp->left, top = y + stamp->top;
    const ptrdiff_t first_column = MAX(-left, 0), first_row = MAX(-top, 0);
    const ptrdiff_t columns = MIN(stamp->width, grid->width - left) - first_column;
    const ptrdiff_t rows = MIN(stamp->height, grid->height - top) - first_row;
    if (columns <= 0 || rows <= 0)
        return;
    const ptrdiff_t stamp_stride = stamp->width, stride = grid->stride;
    const float *weights = stamp->weights + first_row * stamp_stride + first_column;
    light *lights = grid->lights + (top + first_row) * stride + left + first_column;
    for (ptrdiff_t j = 0; j < rows; j++)
        for (ptrdiff_t k = 0; k < columns; k++)
            lights[j * stride + k] += value * weights[j * stamp_stride + k];
}

static inline const struct spread *spread_for(const struct spreads *spreads, float hits_around)
{
    const struct spread *spread =
        spreads->all + spreads->guesses[signed_bits_of(hits_around) >> 16];
    while (hits_around >= spread[1].least_hits)
        spread++;
    return spread;
}

/*
 * Sums the hits around each cell of the middle row of the ring buffer, whose first row is `oldest`.
 * Cells too near either end of the row are skipped.
 */
VECTORISED static void count_hits_around(const struct resampler *resampler, int oldest)
{
    const int reach = resampler->spreads->neighbours, side = 2 * reach + 1,
              width = resampler->rows->width;
    float *restrict columns = resampler->column_hits, *restrict around = resampler->hits_around;
    memset(columns, 0, (size_t)width * sizeof *columns);
    memset(around, 0, (size_t)width * sizeof *around);
    for (int k = 0; k < side; k++) {
        const float *hits = resampler->rows[(oldest + k) % side].hits;
        for (int x = 0; x < width; x++)
            columns[x] += hits[x];
    }
    for (int k = -reach; k <= reach; k++)
        for (int x = reach; x < width - reach; x++)
            around[x] += columns[x + k];
}

/* A cell's position along one axis: its pixel, and its offset in cells within that pixel. */
struct place {
    int pixel, phase;
};

static struct place place_of(int cell, int step)
{
    const int phase = (cell % step + step) % step;
    return (struct place){(cell - phase) / step, phase};
}

/* Spreads the light in `line`. Its first cell is at (left, y), counted from the block's corner. */
VECTORISED static void spread_row(const struct resampler *resampler, const struct cell_row *row,
                                  int left, int y, struct light_grid cells,
                                  struct light_grid pixels)
{
    const struct spreads spreads = *resampler->spreads;
    const int step = resampler->filter->step, margin = resampler->filter->margin,
              end = row->width - spreads.neighbours;
    const struct place down = place_of(y, step);
    struct place across = place_of(left + spreads.neighbours, step);
    for (int x = spreads.neighbours; x < end; x++) {
        if (row->hits[x] > 0) {
            const struct spread *spread = spread_for(&spreads, resampler->hits_around[x]);
            if (spread->on_pixels)
                put_stamp(&spread->stamps[down.phase * step + across.phase], resampler->line[x],
                          across.pixel, down.pixel, &pixels);
            else
                put_stamp(spread->stamps, resampler->line[x], left + x + margin, y + margin,
                          &cells);
        }
        across.phase++;
        if (across.phase == step)
            across = (struct place){across.pixel + 1, 0};
    }
}

static void light_smoothed(const struct resampler *resampler, struct region block,
                           const struct light_grid *cells, const struct light_grid *pixels)
{
    const int neighbours = resampler->spreads->neighbours, ring = 2 * neighbours + 1;
    const int margin = resampler->filter->margin + resampler->spreads->reach + neighbours;
    const struct region source = region_widened(block, margin);
    const struct histogram_info *info = &resampler->cells->info;
    for (int y = 0, last_with_hits = -ring; y < source.height; y++) {
        if (cells_read(resampler->cells, source.left, source.top + y, source.width,
                       &resampler->rows[y % ring]))
            last_with_hits = y;
        const int middle = y - neighbours;
        if (middle < neighbours || last_with_hits < middle)
            continue;
        const struct cell_row *row = &resampler->rows[middle % ring];
        count_hits_around(resampler, y + 1);
        if (!resampler->cells->look->smooths_by_expected_hits)
            hit_ratios_apply(&info->hit_ratios, &info->canvas, source.left, source.top + middle,
                             source.width, resampler->hits_around);
        cells_light(resampler->cells, row, resampler->line);
        spread_row(resampler, row, -margin, middle - margin, *cells, *pixels);
    }
}

struct light_grid resampler_expose(const struct resampler *resampler, struct region pixels)
{
    const struct filter *filter = resampler->filter;
    const struct region block = cells_of(resampler->cells->look, pixels),
                        filtered = region_widened(block, filter->margin);
    const struct light_grid pixel_grid = {resampler->pixel_lights, pixels.width, pixels.height,
                                          BLOCK};
    const struct light_grid cell_grid =
        filter->taps == 1 ? pixel_grid
                          : (struct light_grid){resampler->cell_lights, filtered.width,
                                                filtered.height, filtered.width};
    if (filter->taps > 1)
        clear(&pixel_grid);
    if (resampler->spreads->count) {
        clear(&cell_grid);
        light_smoothed(resampler, block, &cell_grid, &pixel_grid);
    } else {
        light_unsmoothed(resampler, filtered, &cell_grid);
    }
    if (filter->taps > 1)
        filter_apply(filter, &cell_grid, resampler->line, &pixel_grid);
    return pixel_grid;
}
