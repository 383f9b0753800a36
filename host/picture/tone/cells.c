#include "picture/tone/cells.h"

#include "picture/tone/plain_tone.h"
#include "picture/tone/quick_math.h"

/* The cap on `density`, so that its product with any number of hits fits in a float. */
#define LARGEST_DENSITY 1e18

static light opaque(struct color color)
{
    return (light){color.rgb[0], color.rgb[1], color.rgb[2], 1};
}

void cells_open(struct cells *cells, const struct look *look, const struct histogram_info *info,
                struct arena *arena)
{
    const double side = canvas_cell_side(&info->canvas);
    const double density = fmin(info->hit_mass / side / side / info->exposure.knee, 1e300);
    *cells = (struct cells){
        .look = look,
        .info = *info,
        .strips = ARENA_NEW(arena, struct strip, canvas_strips(&info->canvas)),
        .brightness = (float)(info->exposure.brightness * exp2(look->exposure)),
        .density = (float)fmin(density, LARGEST_DENSITY),
        .excess = (float)log(fmax(density / LARGEST_DENSITY, 1)),
        .faint = (float)(look->faint_light * exp2(look->exposure) * info->hit_mass *
                         info->canvas.width * info->canvas.height),
        .palette = arena_allocate(arena, PALETTE_SIZE, sizeof *cells->palette),
    };
    for (size_t i = 0; i < PALETTE_SIZE; i++) {
        const light entry = opaque(look->palette.entry[i]);
        cells->palette[i][0] = entry;
        cells->palette[i][1] = opaque(look->palette.entry[MIN(i + 1, PALETTE_SIZE - 1)]) - entry;
    }
}

void cells_take(struct cells *cells, struct strip *strip)
{
    cells->strips[cells->arrived++] = *strip;
    *strip = (struct strip){0};
}

void cells_release_above(struct cells *cells, int row)
{
    while (cells->released < cells->arrived && (int)(cells->released + 1) * TILE <= row)
        strip_free(&cells->strips[cells->released++]);
}

static uint32_t cell_within(int place, uint32_t size)
{
    return (uint32_t)mirrored(place, (int)size);
}

/* The first and the last tile, along one side of the canvas, that these cells lie in. */
struct tile_range {
    uint32_t first, last;
};

static struct tile_range tiles_under(int start, int count, uint32_t size)
{
    const uint32_t one = cell_within(start, size), other = cell_within(start + count - 1, size);
    return (struct tile_range){start < 0 ? 0 : MIN(one, other) / TILE,
                               (start + count > (int)size ? size - 1 : MAX(one, other)) / TILE};
}

bool cells_have_arrived(const struct cells *cells, struct region region)
{
    return tiles_under(region.top, region.height, cells->info.canvas.height).last < cells->arrived;
}

bool cells_are_empty(const struct cells *cells, struct region region)
{
    const struct canvas *canvas = &cells->info.canvas;
    const struct tile_range columns = tiles_under(region.left, region.width, canvas->width),
                            strips = tiles_under(region.top, region.height, canvas->height);
    for (uint32_t strip = strips.first; strip <= strips.last; strip++)
        for (uint32_t column = columns.first; column <= columns.last; column++)
            if (cells->strips[strip].tiles[column])
                return false;
    return true;
}

struct cell_row cell_row_make(int most_cells, struct arena *arena)
{
    return (struct cell_row){0, ARENA_NEW(arena, float, (size_t)most_cells),
                             ARENA_NEW(arena, float, ((size_t)most_cells * CHANNELS_RGB))};
}

/* Converts integer sums to hits. Nothing else in the developer applies `hit_scale` to cells. */
static void scale_sums(const uint64_t *sums, size_t count, double hit_scale, float *restrict scaled)
{
    for (size_t k = 0; k < count; k++)
        scaled[k] = (float)(quick_double(sums[k]) * hit_scale);
}

static void pick_hits(const float *sums, int width, int channels, float *restrict hits)
{
    for (int x = 0; x < width; x++)
        hits[x] = sums[x * channels];
}

VECTORISED static bool read_row(const struct cells *cells, int left, int y, struct cell_row *row)
{
    const struct histogram_info *info = &cells->info;
    const uint32_t line = cell_within(y, info->canvas.height);
    const int size = (int)info->canvas.width, end = left + row->width;
    bool any = false;
    for (int x = left, count; x < end; x += count) {
        count = x < 0 || x >= size ? 1 : MIN(MIN(end, size) - x, TILE - x % TILE);
        const uint64_t *sums =
            strip_cell(&cells->strips[line / TILE], cell_within(x, (uint32_t)size), line % TILE);
        float *scaled = row->sums + (size_t)(x - left) * info->channels;
        if (sums)
            scale_sums(sums, (size_t)count * info->channels, info->hit_scale, scaled);
        else
            memset(scaled, 0, (size_t)count * info->channels * sizeof *scaled);
        any = any || sums;
    }
    if (info->channels == CHANNELS_COUNT)
        pick_hits(row->sums, row->width, CHANNELS_COUNT, row->hits);
    else if (info->channels == CHANNELS_TINT)
        pick_hits(row->sums, row->width, CHANNELS_TINT, row->hits);
    else
        pick_hits(row->sums, row->width, CHANNELS_RGB, row->hits);
    return any;
}

bool cells_read(const struct cells *cells, int left, int y, int width, struct cell_row *row)
{
    row->width = width;
    return read_row(cells, left, y, row);
}

VECTORISED static void find_amounts(const struct cells *cells, const float *hits, int count,
                                    float *restrict amounts)
{
    const float brightness = cells->brightness, density = cells->density, excess = cells->excess;
    for (int x = 0; x < count; x++)
        amounts[x] = brightness * (quick_log1p(hits[x] * density) + (hits[x] > 0 ? excess : 0));
    const float faint = cells->faint;
    for (int x = 0; faint != 0 && x < count; x++)
        amounts[x] += hits[x] > 0 ? faint / (hits[x] + 1) : 0;
}

void cells_amounts(const struct cells *cells, const float *hits, int count, float *amounts)
{
    find_amounts(cells, hits, count, amounts);
}

/* Stands in for a cell's hits where it has none, so that its mean colour is 0 and not 0/0. */
#define NO_HITS 1e-30F

/* Looks up and blends palette colours. Overwrites `places`. */
static void light_from_palette(const struct cells *cells, float *places, const float *amounts,
                               int count, light *restrict lights)
{
    int32_t below[TONE_RUN];
    for (int x = 0; x < count; x++) {
        const float place = MIN(places[x], (float)(PALETTE_SIZE - 1));
        below[x] = (int32_t)place;
        places[x] = place - (float)below[x];
    }
    for (int x = 0; x < count; x++) {
        const light *entry = cells->palette[below[x]];
        lights[x] = (entry[0] + entry[1] * places[x]) * amounts[x];
    }
}

static void light_from_rgb(const float *hits, const float *sums, const float *amounts, int count,
                           light *restrict lights)
{
    float scales[TONE_RUN];
    for (int x = 0; x < count; x++)
        scales[x] = amounts[x] / (255 * MAX(hits[x], NO_HITS));
    for (int x = 0; x < count; x++) {
        const float *cell = sums + CHANNELS_RGB * x;
        lights[x] = (light){cell[1], cell[2], cell[3], cell[0]} * scales[x];
        lights[x][AMOUNT] = amounts[x];
    }
}

/* Computes the light of up to TONE_RUN cells. */
VECTORISED static void light_run(const struct cells *cells, const float *hits, const float *sums,
                                 int count, light *restrict lights)
{
    float amounts[TONE_RUN], places[TONE_RUN];
    find_amounts(cells, hits, count, amounts);
    if (cells->look->coloring == COLOR_GRAY) {
        const light ink = opaque(plain_ink(cells->look));
        for (int x = 0; x < count; x++)
            lights[x] = ink * amounts[x];
    } else if (cells->look->coloring == COLOR_BY_DENSITY) {
        for (int x = 0; x < count; x++)
            places[x] = amounts[x] * PALETTE_SIZE;
        light_from_palette(cells, places, amounts, count, lights);
    } else if (cells->info.channels == CHANNELS_TINT) {
        for (int x = 0; x < count; x++)
            places[x] = sums[CHANNELS_TINT * x + 1] / MAX(hits[x], NO_HITS);
        light_from_palette(cells, places, amounts, count, lights);
    } else {
        light_from_rgb(hits, sums, amounts, count, lights);
    }
}

void cells_light(const struct cells *cells, const struct cell_row *row, light *lights)
{
    for (int x = 0; x < row->width; x += TONE_RUN)
        light_run(cells, row->hits + x, row->sums + (size_t)x * cells->info.channels,
                  MIN(TONE_RUN, row->width - x), lights + x);
}
