/*
 * The cheapest flow that evens out a surplus on a grid, along 16 directions. Chambolle and Pock's
 * iteration improves the flow together with a potential, whose slope may be at most 1.
 */
#pragma once

#include <stddef.h>

enum { DIRECTIONS = 8 }; /* each stands for its opposite too */

struct flow {
    int width, height;
    float *surplus, *potential, *scratch;
    float *along[DIRECTIONS];
    double balance; /* the size of the flow's steps against those of the potential */
};

struct flow flow_make(int width, int height);
void flow_free(struct flow *flow);

/* The problem with cells twice as wide; the sides must be even. */
struct flow flow_coarsened(const struct flow *fine);

/* Starts from the answer to the coarser problem. */
void flow_refine(struct flow *fine, const struct flow *coarse);
void flow_improve(struct flow *flow, int rounds);

/* Sure bounds on the least cost, in cells. */
double flow_cost_at_least(const struct flow *flow);
double flow_cost_at_most(const struct flow *flow);

static inline size_t flow_cells(const struct flow *flow)
{
    return (size_t)flow->width * (size_t)flow->height;
}
