#include "picture/tone/developer.h"

#include <limits.h>
#include <string.h>

#include "base/machine.h"
#include "base/parallel.h"
#include "picture/tone/bars.h"

_Static_assert((int)ROWS_AT_ONCE <= (int)BLOCK, "the rows are developed as one line of blocks");

/* What the threads share while they develop some rows. */
struct development {
    const struct developer *developer;
    struct rows *rows;
    struct region pixels; /* the rows' place in the whole picture */
    uint64_t tallest_bar;
};

static bool draws_bars(const struct developer *developer)
{
    return developer->cells.info.canvas.shown == 1;
}

/* Returns the index in the rows of the first sample of pixel (x, y) of the whole picture. */
static size_t sample_index(const struct development *work, int x, int y)
{
    return ((size_t)(y - work->pixels.top) * work->rows->width + (size_t)(x - work->pixels.left)) *
           look_samples(work->developer->look);
}

static void tone_row(const struct development *work, struct region block, int row,
                     const light *lights)
{
    const struct pixel_run run = {lights, (uint32_t)block.left, (uint32_t)(block.top + row),
                                  (uint32_t)block.width};
    const size_t first = sample_index(work, block.left, block.top + row);
    tone_run(work->developer->look, run, work->rows->samples + first);
    if (work->rows->linear)
        tone_run_linear(work->developer->look, run, work->rows->linear + first);
}

/* Fills a block that has no light. A plain background is toned for one row and then copied. */
static void fill_with_ground(const struct development *work, struct region block)
{
    static const light DARKNESS[TONE_RUN];
    const struct look *look = work->developer->look;
    uint16_t *samples = work->rows->samples;
    for (int row = 0; row < block.height; row++) {
        if (row == 0 || look->graded || work->rows->linear)
            tone_row(work, block, row, DARKNESS);
        else
            memcpy(samples + sample_index(work, block.left, block.top + row),
                   samples + sample_index(work, block.left, block.top),
                   (size_t)block.width * look_samples(look) * sizeof *samples);
    }
}

static void develop_block(void *context, size_t index, unsigned thread)
{
    const struct development *work = context;
    const struct developer *developer = work->developer;
    const struct resampler *resampler = &developer->resamplers[thread];
    const int start = (int)index * BLOCK;
    const struct region block = {work->pixels.left + start, work->pixels.top,
                                 MIN(BLOCK, work->pixels.width - start), work->pixels.height};
    struct light_grid grid = {resampler->pixel_lights, block.width, block.height, BLOCK};
    const bool glows = glow_find(&developer->glow, block, thread);
    if (draws_bars(developer)) {
        bars_draw(&developer->cells, work->tallest_bar, block, &grid);
    } else if (glows ||
               !cells_are_empty(&developer->cells, resampler_source(developer->look, block))) {
        grid = resampler_expose(resampler, block);
    } else {
        fill_with_ground(work, block);
        return;
    }
    if (glows)
        glow_add(&developer->glow, block, thread, &grid);
    for (int row = 0; row < block.height; row++)
        tone_row(work, block, row, grid.lights + row * grid.stride);
}

static struct region source_of(const struct look *look, const struct canvas *canvas,
                               struct region pixels)
{
    if (canvas->shown == 1)
        return (struct region){0, 0, (int)canvas->width, 1};
    return resampler_source(look, pixels);
}

struct rows *developer_develop(struct developer *developer)
{
    const struct rectangle part = look_part(developer->look);
    struct cells *cells = &developer->cells;
    if (developer->rows_done == part.height) {
        cells_release_above(cells, INT_MAX);
        return NULL;
    }
    const struct region pixels = {(int)part.left, (int)(part.top + developer->rows_done),
                                  (int)part.width,
                                  (int)MIN(ROWS_AT_ONCE, part.height - developer->rows_done)};
    const struct region source = source_of(developer->look, &cells->info.canvas, pixels);
    const bool measured = glow_measure(&developer->glow, pixels);
    cells_release_above(cells, MIN(source.top, glow_first_row_needed(&developer->glow)));
    if (!measured || !cells_have_arrived(cells, source))
        return NULL;
    struct development work = {developer, rows_make(developer->look, developer->rows_done), pixels,
                               draws_bars(developer) ? bars_tallest(cells) : 0};
    parallel_for(DIVIDE_UP(part.width, BLOCK), developer->threads, develop_block, &work);
    developer->rows_done += work.rows->count;
    return work.rows;
}

void developer_take(struct developer *developer, struct strip *strip)
{
    cells_take(&developer->cells, strip);
}

static unsigned threads_for(const struct look *look)
{
    return MIN(machine_cores(), DIVIDE_UP(look_part(look).width, BLOCK));
}

void developer_open(struct developer *developer, const struct look *look,
                    const struct histogram_info *info)
{
    struct arena *arena = &developer->arena;
    *developer = (struct developer){.look = look, .threads = threads_for(look)};
    cells_open(&developer->cells, look, info, arena);
    developer->filter = filter_make(look, arena);
    developer->spreads = spreads_make(look, &developer->filter, arena);
    glow_open(&developer->glow, &developer->cells, developer->threads, arena);
    developer->resamplers = ARENA_NEW(arena, struct resampler, developer->threads);
    for (unsigned thread = 0; thread < developer->threads; thread++)
        developer->resamplers[thread] =
            resampler_make(&developer->cells, &developer->filter, &developer->spreads, arena);
}

void developer_close(struct developer *developer)
{
    cells_release_above(&developer->cells, INT_MAX);
    arena_free(&developer->arena);
}

struct rectangle developer_cells_needed(const struct look *look, const struct canvas *canvas)
{
    const struct region pixels = region_widened(region_of(look_part(look)), glow_margin(look));
    const struct region cells =
        region_within(source_of(look, canvas, pixels), (int)canvas->width, (int)canvas->height);
    return (struct rectangle){(uint32_t)cells.left, (uint32_t)cells.top, (uint32_t)cells.width,
                              (uint32_t)cells.height};
}

/* The glow reads cells below the rows being developed, so the strips down to there are kept. */
uint64_t developer_bytes(const struct look *look, uint64_t strip_bytes)
{
    const struct region pixels = {0, 0, BLOCK, ROWS_AT_ONCE + glow_margin(look)};
    const uint64_t strips = DIVIDE_UP((uint64_t)resampler_source(look, pixels).height, TILE) + 1;
    return strips * strip_bytes + spreads_bytes(look) + threads_for(look) * resampler_bytes(look) +
           glow_bytes(look, threads_for(look));
}
