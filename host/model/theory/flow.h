/*
 * The least cost of moving mass on a grid so that a surplus, the difference of two measures,
 * becomes zero everywhere. Mass may move in 16 directions.
 *
 * The primal-dual iteration of Chambolle and Pock improves two things together: the flow, which
 * gives an upper bound on the cost; and a potential with a slope of at most 1, which gives a lower
 * bound.
 */
#pragma once

#include <stddef.h>

enum { DIRECTIONS = 8 }; /* each stands for its opposite too */

struct flow {
    int width, height;
    float *surplus, *potential, *scratch;
    float *along[DIRECTIONS];
    double balance; /* the ratio that scales the flow's steps up and the potential's down */
};

struct flow flow_make(int width, int height);
void flow_free(struct flow *flow);

/* The problem with cells twice as wide; the sides must be even. */
struct flow flow_coarsened(const struct flow *fine);

/* Initialises `fine` from the solution of the coarser problem. */
void flow_refine(struct flow *fine, const struct flow *coarse);
void flow_improve(struct flow *flow, int rounds);

/* Bounds on the least cost, in cells. They hold however few rounds have been done. */
double flow_cost_at_least(const struct flow *flow);
double flow_cost_at_most(const struct flow *flow);

static inline size_t flow_cells(const struct flow *flow)
{
    return (size_t)flow->width * (size_t)flow->height;
}
