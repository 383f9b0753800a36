#include "model/theory/flow.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/caller.h"
#include "base/machine.h"
#include "base/memory.h"
#include "base/parallel.h"

enum { ROWS_A_TASK = 32, CELLS_WORTH_THREADS = 1 << 16 };

static const int STEP_X[DIRECTIONS] = {1, 0, 1, -1, 2, -2, 1, -1},
                 STEP_Y[DIRECTIONS] = {0, 1, 1, 1, 1, 1, 2, 2};
static const float LENGTH[DIRECTIONS] = {1,           1,           1.41421356F, 1.41421356F,
                                         2.23606798F, 2.23606798F, 2.23606798F, 2.23606798F};

/*
 * The product of the two step sizes must stay below 1 / the largest eigenvalue of the grid's
 * Laplacian, which is under 25.
 */
#define STEP 0.2

struct flow flow_make(int width, int height)
{
    struct flow flow = {width, height};
    const size_t cells = flow_cells(&flow);
    flow.surplus = NEW(float, (3 + DIRECTIONS) * cells);
    flow.potential = flow.surplus + cells;
    flow.scratch = flow.potential + cells;
    for (size_t d = 0; d < DIRECTIONS; d++)
        flow.along[d] = flow.scratch + (d + 1) * cells;
    return flow;
}

void flow_free(struct flow *flow)
{
    free(flow->surplus);
}

/* The cells of row y from which direction d stays on the grid. */
struct run {
    ptrdiff_t first, end, offset;
};

static struct run run_of(const struct flow *flow, int y, int d)
{
    const ptrdiff_t row = (ptrdiff_t)y * flow->width, first = row + MAX(-STEP_X[d], 0),
                    end = row + flow->width - MAX(STEP_X[d], 0);
    return (struct run){first, y >= 0 && y + STEP_Y[d] < flow->height ? end : first,
                        (ptrdiff_t)STEP_Y[d] * flow->width + STEP_X[d]};
}

/* `scratch` holds the potential as it will be a step later. */
static void move_flow(void *context, size_t task, unsigned thread)
{
    const struct flow *flow = context;
    const float step = (float)(STEP * flow->balance), *restrict ahead = flow->scratch;
    (void)thread;
    for (int y = (int)task * ROWS_A_TASK; y < MIN(((int)task + 1) * ROWS_A_TASK, flow->height);
         y++) {
        for (int d = 0; d < DIRECTIONS; d++) {
            const struct run run = run_of(flow, y, d);
            const float cost = step * LENGTH[d];
            float *restrict along = flow->along[d];
            for (ptrdiff_t i = run.first; i < run.end; i++) {
                const float pushed = along[i] + step * (ahead[i] - ahead[i + run.offset]);
                along[i] = pushed - CLAMP(pushed, -cost, cost);
            }
        }
    }
}

/* The surplus that remains in row y after the flow has moved its mass. */
static void find_residual(const struct flow *flow, int y, float *restrict residual)
{
    const ptrdiff_t row = (ptrdiff_t)y * flow->width;
    memcpy(residual + row, flow->surplus + row, (size_t)flow->width * sizeof *residual);
    for (int d = 0; d < DIRECTIONS; d++) {
        const struct run out = run_of(flow, y, d), in = run_of(flow, y - STEP_Y[d], d);
        const float *restrict along = flow->along[d];
        for (ptrdiff_t i = out.first; i < out.end; i++)
            residual[i] -= along[i];
        for (ptrdiff_t i = in.first; i < in.end; i++)
            residual[i + in.offset] += along[i];
    }
}

static void move_potential(void *context, size_t task, unsigned thread)
{
    const struct flow *flow = context;
    const float step = (float)(STEP / flow->balance);
    float *restrict potential = flow->potential, *restrict scratch = flow->scratch;
    (void)thread;
    for (int y = (int)task * ROWS_A_TASK; y < MIN(((int)task + 1) * ROWS_A_TASK, flow->height);
         y++) {
        find_residual(flow, y, scratch);
        for (ptrdiff_t i = (ptrdiff_t)y * flow->width; i < (ptrdiff_t)(y + 1) * flow->width; i++) {
            potential[i] += step * scratch[i];
            scratch[i] = potential[i] + step * scratch[i];
        }
    }
}

void flow_improve(struct flow *flow, int rounds)
{
    const size_t tasks = (size_t)DIVIDE_UP(flow->height, ROWS_A_TASK);
    const unsigned threads = flow_cells(flow) < CELLS_WORTH_THREADS ? 1 : machine_cores();
    for (int round = 0; round < rounds && !caller_cancels(); round++) {
        parallel_for(tasks, threads, move_potential, flow);
        parallel_for(tasks, threads, move_flow, flow);
    }
}

static size_t parent_of(size_t cell, int width)
{
    return cell / (size_t)width / 2 * (size_t)DIVIDE_UP(width, 2) + cell % (size_t)width / 2;
}

struct flow flow_coarsened(const struct flow *fine)
{
    struct flow coarse = flow_make(fine->width / 2, fine->height / 2);
    for (size_t i = 0; i < flow_cells(fine); i++)
        coarse.surplus[parent_of(i, fine->width)] += fine->surplus[i];
    return coarse;
}

static float potential_between(const struct flow *coarse, int x, int y)
{
    const int near_x = x / 2, near_y = y / 2,
              far_x = CLAMP(near_x + (x % 2 ? 1 : -1), 0, coarse->width - 1),
              far_y = CLAMP(near_y + (y % 2 ? 1 : -1), 0, coarse->height - 1);
    const float *near = coarse->potential + (ptrdiff_t)near_y * coarse->width,
                *far = coarse->potential + (ptrdiff_t)far_y * coarse->width;
    return (9 * near[near_x] + 3 * (near[far_x] + far[near_x]) + far[far_x]) / 16;
}

/* Each of a coarse cell's four parts sends a quarter of its flow, in two hops. */
void flow_refine(struct flow *fine, const struct flow *coarse)
{
    for (int y = 0; y < fine->height; y++) {
        for (int x = 0; x < fine->width; x++) {
            const ptrdiff_t i = (ptrdiff_t)y * fine->width + x;
            fine->potential[i] = 2 * potential_between(coarse, x, y);
            for (int d = 0; d < DIRECTIONS; d++) {
                const float quarter = coarse->along[d][parent_of((size_t)i, fine->width)] / 4;
                if (quarter != 0) {
                    fine->along[d][i] += quarter;
                    fine->along[d][i + run_of(fine, y, d).offset] += quarter;
                }
            }
        }
    }
}

/* Lowers values until no slope is above 1. For these directions one sweep each way is enough. */
static void limit_slope(const struct flow *flow, float *values)
{
    for (int sign = -1; sign <= 1; sign += 2) {
        for (size_t k = 0; k < flow_cells(flow); k++) {
            const size_t i = sign < 0 ? k : flow_cells(flow) - 1 - k;
            const int x = (int)(i % (size_t)flow->width), y = (int)(i / (size_t)flow->width);
            for (int d = 0; d < DIRECTIONS; d++) {
                const int from_x = x + sign * STEP_X[d], from_y = y + sign * STEP_Y[d];
                if (from_x >= 0 && from_x < flow->width && from_y >= 0 && from_y < flow->height)
                    values[i] = MIN(values[i],
                                    values[(ptrdiff_t)from_y * flow->width + from_x] + LENGTH[d]);
            }
        }
    }
}

/*
 * Any potential with a slope of at most 1 gives a lower bound, but the iteration's may still be
 * steeper. So its values are kept only in the cells that lack mass, and are made as high as that
 * slope allows elsewhere. The same is tried with the signs reversed, and the better bound is used.
 */
double flow_cost_at_least(const struct flow *flow)
{
    double best = 0;
    for (int sign = -1; sign <= 1; sign += 2) {
        double value = 0;
        for (size_t i = 0; i < flow_cells(flow); i++)
            flow->scratch[i] =
                (float)sign * flow->surplus[i] < 0 ? (float)sign * flow->potential[i] : 1e30F;
        limit_slope(flow, flow->scratch);
        for (size_t i = 0; i < flow_cells(flow); i++)
            value +=
                flow->scratch[i] < 1e29F ? (double)sign * flow->surplus[i] * flow->scratch[i] : 0;
        best = fmax(best, value);
    }
    return best;
}

/*
 * The cost of the flow, plus that of a simple way to move the surplus that remains: it is gathered
 * at the centres of squares of 2, 4, 8, ... cells, until it has all cancelled.
 */
double flow_cost_at_most(const struct flow *flow)
{
    double cost = 0, side = 1;
    for (int d = 0; d < DIRECTIONS; d++)
        for (size_t i = 0; i < flow_cells(flow); i++)
            cost += fabsf(flow->along[d][i]) * LENGTH[d];
    for (int y = 0; y < flow->height; y++)
        find_residual(flow, y, flow->scratch);
    for (int width = flow->width, height = flow->height; width > 1 || height > 1; side *= 2) {
        for (size_t i = 0; i < (size_t)width * (size_t)height; i++) {
            const float left = flow->scratch[i];
            flow->scratch[i] = 0;
            flow->scratch[parent_of(i, width)] += left;
            cost += fabsf(left) * side * M_SQRT1_2;
        }
        width = DIVIDE_UP(width, 2);
        height = DIVIDE_UP(height, 2);
    }
    return cost;
}
