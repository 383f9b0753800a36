#include "image/darkroom.h"

#include <limits.h>
#include <string.h>

#include "base/machine.h"
#include "base/parallel.h"
#include "image/bars.h"

_Static_assert((int)ROWS_AT_ONCE <= (int)BLOCK, "the rows are developed as one line of blocks");

/* What the threads share while they develop some rows. */
struct development {
    const struct darkroom *darkroom;
    struct rows *rows;
    struct region pixels; /* the rows' place in the whole picture */
    uint64_t tallest_bar;
};

static bool draws_bars(const struct darkroom *darkroom)
{
    return darkroom->cells.negative.canvas.shown == 1;
}

/* Returns the index in the rows of the first sample of pixel (x, y) of the whole picture. */
static size_t sample_index(const struct development *work, int x, int y)
{
    return ((size_t)(y - work->pixels.top) * work->rows->width + (size_t)(x - work->pixels.left)) *
           look_samples(work->darkroom->look);
}

static void tone_row(const struct development *work, struct region block, int row,
                     const light *lights)
{
    const struct pixel_run run = {lights, (uint32_t)block.left, (uint32_t)(block.top + row),
                                  (uint32_t)block.width};
    const size_t first = sample_index(work, block.left, block.top + row);
    tone_run(work->darkroom->look, run, work->rows->samples + first);
    if (work->rows->linear)
        tone_run_linear(work->darkroom->look, run, work->rows->linear + first);
}

/* Fills a block that has no light. A plain background is toned for one row and then copied. */
static void fill_with_ground(const struct development *work, struct region block)
{
    static const light DARKNESS[TONE_RUN];
    const struct look *look = work->darkroom->look;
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
    const struct darkroom *darkroom = work->darkroom;
    const struct enlarger *enlarger = &darkroom->enlargers[thread];
    const int start = (int)index * BLOCK;
    const struct region block = {work->pixels.left + start, work->pixels.top,
                                 MIN(BLOCK, work->pixels.width - start), work->pixels.height};
    struct light_grid grid = {enlarger->pixel_lights, block.width, block.height, BLOCK};
    const bool glows = glow_find(&darkroom->glow, block, thread);
    if (draws_bars(darkroom)) {
        bars_draw(&darkroom->cells, work->tallest_bar, block, &grid);
    } else if (glows ||
               !cells_are_empty(&darkroom->cells, enlarger_source(darkroom->look, block))) {
        grid = enlarger_expose(enlarger, block);
    } else {
        fill_with_ground(work, block);
        return;
    }
    if (glows)
        glow_add(&darkroom->glow, block, thread, &grid);
    for (int row = 0; row < block.height; row++)
        tone_row(work, block, row, grid.lights + row * grid.stride);
}

static struct region source_of(const struct look *look, const struct canvas *canvas,
                               struct region pixels)
{
    if (canvas->shown == 1)
        return (struct region){0, 0, (int)canvas->width, 1};
    return enlarger_source(look, pixels);
}

struct rows *darkroom_develop(struct darkroom *darkroom)
{
    const struct rectangle part = look_part(darkroom->look);
    struct cells *cells = &darkroom->cells;
    if (darkroom->rows_done == part.height) {
        cells_release_above(cells, INT_MAX);
        return NULL;
    }
    const struct region pixels = {(int)part.left, (int)(part.top + darkroom->rows_done),
                                  (int)part.width,
                                  (int)MIN(ROWS_AT_ONCE, part.height - darkroom->rows_done)};
    const struct region source = source_of(darkroom->look, &cells->negative.canvas, pixels);
    const bool measured = glow_measure(&darkroom->glow, pixels);
    cells_release_above(cells, MIN(source.top, glow_first_row_needed(&darkroom->glow)));
    if (!measured || !cells_have_arrived(cells, source))
        return NULL;
    struct development work = {darkroom, rows_make(darkroom->look, darkroom->rows_done), pixels,
                               draws_bars(darkroom) ? bars_tallest(cells) : 0};
    parallel_for(DIVIDE_UP(part.width, BLOCK), darkroom->threads, develop_block, &work);
    darkroom->rows_done += work.rows->count;
    return work.rows;
}

void darkroom_take(struct darkroom *darkroom, struct strip *strip)
{
    cells_take(&darkroom->cells, strip);
}

static unsigned threads_for(const struct look *look)
{
    return MIN(machine_cores(), DIVIDE_UP(look_part(look).width, BLOCK));
}

void darkroom_open(struct darkroom *darkroom, const struct look *look,
                   const struct negative *negative)
{
    struct arena *arena = &darkroom->arena;
    *darkroom = (struct darkroom){.look = look, .threads = threads_for(look)};
    cells_open(&darkroom->cells, look, negative, arena);
    darkroom->filter = filter_make(look, arena);
    darkroom->spreads = spreads_make(look, &darkroom->filter, arena);
    glow_open(&darkroom->glow, &darkroom->cells, darkroom->threads, arena);
    darkroom->enlargers = ARENA_NEW(arena, struct enlarger, darkroom->threads);
    for (unsigned thread = 0; thread < darkroom->threads; thread++)
        darkroom->enlargers[thread] =
            enlarger_make(&darkroom->cells, &darkroom->filter, &darkroom->spreads, arena);
}

void darkroom_close(struct darkroom *darkroom)
{
    cells_release_above(&darkroom->cells, INT_MAX);
    arena_free(&darkroom->arena);
}

struct rectangle darkroom_cells_needed(const struct look *look, const struct canvas *canvas)
{
    const struct region pixels = region_widened(region_of(look_part(look)), glow_margin(look));
    const struct region cells =
        region_within(source_of(look, canvas, pixels), (int)canvas->width, (int)canvas->height);
    return (struct rectangle){(uint32_t)cells.left, (uint32_t)cells.top, (uint32_t)cells.width,
                              (uint32_t)cells.height};
}

/* The glow reads cells below the rows being developed, so the strips down to there are kept. */
uint64_t darkroom_bytes(const struct look *look, uint64_t strip_bytes)
{
    const struct region pixels = {0, 0, BLOCK, ROWS_AT_ONCE + glow_margin(look)};
    const uint64_t strips = DIVIDE_UP((uint64_t)enlarger_source(look, pixels).height, TILE) + 1;
    return strips * strip_bytes + spreads_bytes(look) + threads_for(look) * enlarger_bytes(look) +
           glow_bytes(look, threads_for(look));
}
