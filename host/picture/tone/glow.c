#include "picture/tone/glow.h"

#include <limits.h>

#include "base/parallel.h"
#include "picture/tone/quick_math.h"

/* The default picture has at most this many pixels, and no longer side than this. */
#define DEFAULT_AREA (2048.0 * 2048)
#define DEFAULT_SIDE 2400.0

/* A picture gets no glow unless it is over this many times as wide as the default one. */
#define LEAST_ENLARGEMENT 1.1

/*
 * A square is thin if it shows less than THIN_SHARE of the light that it should, and solid if it
 * shows more than SOLID_SHARE.
 */
#define THIN_SHARE 0.75F
#define SOLID_SHARE 0.92F

/*
 * Distances in squares: from a pixel to the nodes that it reads, from a node to the squares that
 * add to it, and from a square to the neighbours that it is compared with.
 */
enum {
    NODE_REACH = 1,
    SPREAD_REACH = 2,
    NEIGHBOUR_REACH = 1,
    REACH = NODE_REACH + SPREAD_REACH + NEIGHBOUR_REACH,
    SPREAD_TAPS = 2 * SPREAD_REACH + 1
};

/* A block's nodes have a border that is written but never read, so spreading needs no clipping. */
enum { NODE_RIM = 2 * SPREAD_REACH, NODE_STRIDE = BLOCK / 2 + 1 + 2 * (NODE_REACH + NODE_RIM) };

static double enlargement(const struct look *look)
{
    const double width = look->width - 2 * look->bleed, height = look->height - 2 * look->bleed;
    return fmax(sqrt(width * height / DEFAULT_AREA), fmax(width, height) / DEFAULT_SIDE);
}

static int square_side(const struct look *look)
{
    const double times = enlargement(look);
    return look->line_weight > 0 && times > LEAST_ENLARGEMENT ? (int)fmax(round(times), 2) : 0;
}

/*
 * Estimates the light that a thin set lacks when it is enlarged so many times. It is used only to
 * correct for rounding a square's side to whole pixels.
 */
static double lack_at(double times)
{
    return pow(times, 0.7) - 1;
}

/* The squares under these pixels, and so many more on each side. */
static struct region squares_under(struct region pixels, int side, int margin)
{
    const int left = pixels.left / side, top = pixels.top / side;
    return region_widened((struct region){left, top,
                                          (pixels.left + pixels.width - 1) / side + 1 - left,
                                          (pixels.top + pixels.height - 1) / side + 1 - top},
                          margin);
}

static int ring_rows_for(int side)
{
    return BLOCK / side + 2 + 2 * REACH;
}

void glow_open(struct glow *glow, const struct cells *cells, unsigned threads, struct arena *arena)
{
    const struct look *look = cells->look;
    const int side = cells->info.canvas.shown == 2 ? square_side(look) : 0;
    *glow = (struct glow){.cells = cells, .side = side, .threads = threads};
    if (!side)
        return;
    visibility_prepare(&glow->visibility, look);
    glow->strength = (float)(look->line_weight * lack_at(enlargement(look)) / lack_at(side));
    glow->columns = DIVIDE_UP((int)look->width, side);
    glow->rows = DIVIDE_UP((int)look->height, side);
    glow->needed = region_within(squares_under(region_of(look_part(look)), side, REACH),
                                 glow->columns, glow->rows);
    glow->next_row = glow->needed.top;
    glow->ring_rows = ring_rows_for(side);
    glow->ring =
        ARENA_NEW(arena, struct square, (size_t)glow->ring_rows * (size_t)glow->needed.width);
    glow->meters = ARENA_NEW(arena, struct square_meter, threads);
    glow->nodes = ARENA_NEW(arena, light *, threads);
    for (unsigned thread = 0; thread < threads; thread++) {
        glow->meters[thread] = square_meter_make(cells, &glow->visibility, side, arena);
        glow->nodes[thread] = ARENA_NEW(arena, light, (size_t)NODE_STRIDE * NODE_STRIDE);
    }
}

int glow_margin(const struct look *look)
{
    return (REACH + 1) * square_side(look);
}

uint64_t glow_bytes(const struct look *look, unsigned threads)
{
    const int side = square_side(look);
    if (!side)
        return 0;
    const uint64_t columns = look_part(look).width / (uint32_t)side + 2 + 2 * REACH;
    return columns * (uint64_t)ring_rows_for(side) * sizeof(struct square) +
           threads * (square_meter_bytes(look, side) + sizeof(light) * NODE_STRIDE * NODE_STRIDE);
}

/* Returns the first needed square of a row. Rows beyond the picture are mirrored into it. */
static struct square *square_row(const struct glow *glow, int row)
{
    return glow->ring +
           (ptrdiff_t)(mirrored(row, glow->rows) % glow->ring_rows) * glow->needed.width;
}

static const struct square *square_in(const struct glow *glow, const struct square *row, int column)
{
    return &row[mirrored(column, glow->columns) - glow->needed.left];
}

static int pieces_of_a_row(const struct glow *glow)
{
    return DIVIDE_UP(glow->needed.width, glow->meters->most);
}

static void measure_piece(void *context, size_t index, unsigned thread)
{
    const struct glow *glow = context;
    const int row = glow->next_row + (int)index / pieces_of_a_row(glow);
    const int first = (int)index % pieces_of_a_row(glow) * glow->meters->most;
    squares_measure(&glow->meters[thread], glow->needed.left + first, row,
                    MIN(glow->meters->most, glow->needed.width - first),
                    square_row(glow, row) + first);
}

bool glow_measure(struct glow *glow, struct region pixels)
{
    if (!glow->side)
        return true;
    const struct region wanted = squares_under(pixels, glow->side, REACH);
    const int end = MIN(wanted.top + wanted.height, glow->rows),
              cells = glow->side * (int)glow->cells->look->supersample;
    int ready = glow->next_row;
    while (ready < end &&
           cells_have_arrived(glow->cells, (struct region){0, ready * cells, 1, cells}))
        ready++;
    parallel_for((size_t)(ready - glow->next_row) * (size_t)pieces_of_a_row(glow), glow->threads,
                 measure_piece, glow);
    glow->next_row = ready;
    return ready >= end;
}

/* The last row of squares may reach beyond the picture, and is then mirrored back into it. */
int glow_first_row_needed(const struct glow *glow)
{
    const struct look *look = glow->cells->look;
    if (!glow->side || glow->next_row == glow->rows)
        return INT_MAX;
    return MIN(glow->next_row * glow->side, (int)look->height - glow->side) *
           (int)look->supersample;
}

/* From 0 for a thin square to 1 for a solid one. */
static float solidity(const struct square *square)
{
    if (square->seen >= SOLID_SHARE * square->wanted)
        return 1;
    return MAX((square->seen / square->wanted - THIN_SHARE) / (SOLID_SHARE - THIN_SHARE), 0);
}

/*
 * Returns the visibility that a square lacks. A square on the edge of something solid lacks some
 * too, but a glow would blur that edge. So only what exceeds its brightest solid neighbour counts.
 */
static float lack_of(const struct glow *glow, const struct square *const rows[3], int column)
{
    const struct square *square = square_in(glow, rows[1], column);
    const float thinness = 1 - solidity(square);
    if (thinness == 0)
        return 0;
    float seen = square->seen;
    for (int j = 0; j < 3; j++) {
        for (int k = -NEIGHBOUR_REACH; k <= NEIGHBOUR_REACH; k++) {
            const struct square *neighbour = square_in(glow, rows[j], column + k);
            if (neighbour->seen > seen)
                seen = MAX(seen, neighbour->seen * solidity(neighbour));
        }
    }
    return glow->strength * thinness * MAX(square->wanted - seen, 0);
}

/* The quadratic B-spline around three nodes, at `offset` from the middle one. They sum to 1. */
static void spline_weights(float offset, float weights[3])
{
    weights[0] = (0.5F - offset) * (0.5F - offset) / 2;
    weights[1] = 0.75F - offset * offset;
    weights[2] = (0.5F + offset) * (0.5F + offset) / 2;
}

/* The same spline, convolved with the weights 1/6, 2/3, 1/6. */
static void spread_weights(float offset, float weights[SPREAD_TAPS])
{
    float padded[SPREAD_TAPS + 2] = {0};
    spline_weights(offset, padded + 2);
    for (int k = 0; k < SPREAD_TAPS; k++)
        weights[k] = (padded[k] + 4 * padded[k + 1] + padded[k + 2]) * (1.0F / 6);
}

/*
 * Adds a square's lack to the nodes around it. A node's fourth number is a visibility, and its
 * colours are premultiplied by that.
 */
static void spread_lack(const struct square *square, float lack, light *corner)
{
    const light value = square->small * (lack / square->small[AMOUNT]);
    float across[SPREAD_TAPS], down[SPREAD_TAPS];
    spread_weights(square->x, across);
    spread_weights(square->y, down);
    for (int j = 0; j < SPREAD_TAPS; j++)
        for (int k = 0; k < SPREAD_TAPS; k++)
            corner[j * NODE_STRIDE + k] += value * down[j] * across[k];
}

VECTORISED static bool find_nodes(const struct glow *glow, struct region sources, light *nodes)
{
    bool any = false;
    for (int y = 0; y < sources.height; y++) {
        const int row = sources.top + y;
        const struct square *const rows[3] = {square_row(glow, row - 1), square_row(glow, row),
                                              square_row(glow, row + 1)};
        for (int x = 0; x < sources.width; x++) {
            const float lack = lack_of(glow, rows, sources.left + x);
            if (lack == 0)
                continue;
            if (!any)
                memset(nodes, 0, sizeof *nodes * NODE_STRIDE * (size_t)(sources.height + NODE_RIM));
            spread_lack(square_in(glow, rows[1], sources.left + x), lack,
                        nodes + y * NODE_STRIDE + x);
            any = true;
        }
    }
    return any;
}

bool glow_find(const struct glow *glow, struct region block, unsigned thread)
{
    if (!glow->side)
        return false;
    return find_nodes(glow, squares_under(block, glow->side, NODE_REACH + SPREAD_REACH),
                      glow->nodes[thread]);
}

/* The first of the three nodes nearest to a pixel along one axis, and the weights of all three. */
struct taps {
    int first;
    float weights[3];
};

static struct taps taps_of(int pixel, int block_start, int side)
{
    struct taps taps = {pixel / side - block_start / side};
    spline_weights(((float)(pixel % side) + 0.5F) / (float)side - 0.5F, taps.weights);
    return taps;
}

static light blend_three(const light *first, ptrdiff_t stride, const float weights[3])
{
    return first[0] * weights[0] + first[stride] * weights[1] + first[2 * stride] * weights[2];
}

/*
 * The glow is a visibility, and visibility is not in proportion to the amount of light. So each
 * pixel gets the amount that raises its own visibility by that much.
 */
VECTORISED static void add_row(const struct glow *glow, const light *line,
                               const struct taps *across, int width, light *restrict pixels)
{
    light values[BLOCK];
    float before[BLOCK], after[BLOCK];
    for (int x = 0; x < width; x++) {
        values[x] = blend_three(line + across[x].first, 1, across[x].weights);
        before[x] = pixels[x][AMOUNT];
    }
    visibility_of_amounts(&glow->visibility, before, width);
    for (int x = 0; x < width; x++)
        after[x] = before[x] + values[x][AMOUNT];
    visibility_to_amounts(&glow->visibility, before, width);
    visibility_to_amounts(&glow->visibility, after, width);
    for (int x = 0; x < width; x++)
        pixels[x] += values[x] * ((after[x] - before[x]) / MAX(values[x][AMOUNT], 1e-30F));
}

void glow_add(const struct glow *glow, struct region block, unsigned thread,
              const struct light_grid *pixels)
{
    const light *nodes = glow->nodes[thread] + NODE_RIM * NODE_STRIDE + NODE_RIM;
    const int columns = squares_under(block, glow->side, NODE_REACH).width;
    struct taps across[BLOCK];
    light line[NODE_STRIDE];
    for (int x = 0; x < block.width; x++)
        across[x] = taps_of(block.left + x, block.left, glow->side);
    for (int y = 0; y < block.height; y++) {
        const struct taps down = taps_of(block.top + y, block.top, glow->side);
        for (int x = 0; x < columns; x++)
            line[x] = blend_three(nodes + down.first * NODE_STRIDE + x, NODE_STRIDE, down.weights);
        add_row(glow, line, across, block.width, pixels->lights + y * pixels->stride);
    }
}
