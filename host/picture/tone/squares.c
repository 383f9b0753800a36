#include "picture/tone/squares.h"

#include "picture/tone/quick_math.h"

enum { PIXELS_AT_A_TIME = 256 };

struct square_meter square_meter_make(const struct cells *cells,
                                      const struct visibility *visibility, int side,
                                      struct arena *arena)
{
    const int most = DIVIDE_UP(PIXELS_AT_A_TIME, side), step = (int)cells->look->supersample;
    const size_t pixels = (size_t)most * (size_t)side, fine = pixels * (size_t)step;
    return (struct square_meter){
        .cells = cells,
        .visibility = visibility,
        .side = side,
        .most = most,
        .fine = cell_row_make((int)fine, arena),
        .coarse = cell_row_make(most * step, arena),
        .amounts = ARENA_NEW(arena, float, fine),
        .amount_sums = ARENA_NEW(arena, float, fine),
        .cell_sums = ARENA_NEW(arena, float, (fine * CHANNELS_RGB)),
        .seen = ARENA_NEW(arena, float, pixels),
        .seen_sums = ARENA_NEW(arena, float, pixels),
        .seen_moments = ARENA_NEW(arena, float, pixels),
        .coarse_lights = ARENA_NEW(arena, light, (size_t)most * (size_t)step),
    };
}

uint64_t square_meter_bytes(const struct look *look, int side)
{
    return (PIXELS_AT_A_TIME + (uint64_t)side) * look->supersample * 20 * sizeof(float);
}

static void add_to(float *restrict sums, const float *numbers, int count)
{
    for (int i = 0; i < count; i++)
        sums[i] += numbers[i];
}

static void zero(float *numbers, int count)
{
    memset(numbers, 0, (size_t)count * sizeof *numbers);
}

/* Sums each run of `group` elements into one, times `scale`. An element has `numbers` channels. */
static void sum_groups(const float *members, int group, int numbers, float scale, int count,
                       float *restrict sums)
{
    zero(sums, count * numbers);
    for (int k = 0; k < group; k++)
        for (int i = 0; i < count; i++)
            for (int c = 0; c < numbers; c++)
                sums[i * numbers + c] += members[(i * group + k) * numbers + c];
    for (int i = 0; i < count * numbers; i++)
        sums[i] *= scale;
}

/* Finishes a row of pixels and adds it to the sums. `y` is its height within the squares. */
static void add_pixels(struct square_meter *meter, int count, float y)
{
    const int step = (int)meter->cells->look->supersample, pixels = count * meter->side;
    const float scale = 1 / (float)(step * step);
    /* The usual numbers are spelt out, so that the compiler can vectorise for them. */
    if (step == 1)
        sum_groups(meter->amount_sums, 1, 1, scale, pixels, meter->seen);
    else if (step == 2)
        sum_groups(meter->amount_sums, 2, 1, scale, pixels, meter->seen);
    else
        sum_groups(meter->amount_sums, step, 1, scale, pixels, meter->seen);
    zero(meter->amount_sums, pixels * step);
    visibility_of_amounts(meter->visibility, meter->seen, pixels);
    add_to(meter->seen_sums, meter->seen, pixels);
    for (int x = 0; x < pixels; x++)
        meter->seen_moments[x] += meter->seen[x] * y;
}

/*
 * Finishes a row of the default-sized picture's cells, each the mean of the cells that it covers.
 */
static void add_coarse_cells(struct square_meter *meter, int count, struct square *squares)
{
    const int step = (int)meter->cells->look->supersample, side = meter->side,
              channels = (int)meter->cells->info.channels;
    const float scale = 1 / (float)(side * side);
    struct cell_row *coarse = &meter->coarse;
    coarse->width = count * step;
    if (channels == CHANNELS_COUNT)
        sum_groups(meter->cell_sums, side, CHANNELS_COUNT, scale, coarse->width, coarse->sums);
    else if (channels == CHANNELS_TINT)
        sum_groups(meter->cell_sums, side, CHANNELS_TINT, scale, coarse->width, coarse->sums);
    else
        sum_groups(meter->cell_sums, side, CHANNELS_RGB, scale, coarse->width, coarse->sums);
    zero(meter->cell_sums, coarse->width * side * channels);
    for (int x = 0; x < coarse->width; x++)
        coarse->hits[x] = coarse->sums[x * channels];
    cells_light(meter->cells, coarse, meter->coarse_lights);
    for (int k = 0; k < step; k++)
        for (int i = 0; i < count; i++)
            squares[i].small += meter->coarse_lights[i * step + k] * (1 / (float)(step * step));
}

static void finish_squares(struct square_meter *meter, int count, struct square *squares)
{
    const int side = meter->side;
    const float pixel = 1 / (float)side;
    for (int i = 0; i < count; i++)
        meter->seen[i] = squares[i].small[AMOUNT];
    visibility_of_amounts(meter->visibility, meter->seen, count);
    for (int i = 0; i < count; i++) {
        float seen = 0, across = 0, down = 0;
        for (int x = 0; x < side; x++) {
            seen += meter->seen_sums[i * side + x];
            across += meter->seen_sums[i * side + x] * (((float)x + 0.5F) * pixel - 0.5F);
            down += meter->seen_moments[i * side + x];
        }
        const float per_seen = 1 / MAX(seen, 1e-30F);
        squares[i] = (struct square){squares[i].small, meter->seen[i], seen * pixel * pixel,
                                     across * per_seen, down * per_seen};
    }
    zero(meter->seen_sums, count * side);
    zero(meter->seen_moments, count * side);
}

VECTORISED static void measure(struct square_meter *meter, struct region region, int count,
                               struct square *squares)
{
    const int step = (int)meter->cells->look->supersample, side = meter->side;
    for (int y = 0; y < region.height; y++) {
        if (cells_read(meter->cells, region.left, region.top + y, region.width, &meter->fine)) {
            cells_amounts(meter->cells, meter->fine.hits, region.width, meter->amounts);
            add_to(meter->amount_sums, meter->amounts, region.width);
            add_to(meter->cell_sums, meter->fine.sums,
                   region.width * (int)meter->cells->info.channels);
        }
        const int pixel_row = y / step;
        if ((y + 1) % step == 0)
            add_pixels(meter, count, ((float)pixel_row + 0.5F) / (float)side - 0.5F);
        if ((y + 1) % side == 0)
            add_coarse_cells(meter, count, squares);
    }
    finish_squares(meter, count, squares);
}

void squares_measure(struct square_meter *meter, int first, int row, int count,
                     struct square *squares)
{
    const int cells = meter->side * (int)meter->cells->look->supersample;
    const struct region region = {first * cells, row * cells, count * cells, cells};
    memset(squares, 0, (size_t)count * sizeof *squares);
    if (!cells_are_empty(meter->cells, region))
        measure(meter, region, count, squares);
}
