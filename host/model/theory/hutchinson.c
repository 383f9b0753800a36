/*
 * The Hutchinson distance is the least cost of a flow that turns one measure into the other. On the
 * line there is only one such flow. In the plane it is found by iteration (model/theory/flow.h),
 * first on a coarse grid and then on finer ones.
 */
#include <math.h>

#include "base/caller.h"
#include "model/theory/distance.h"
#include "model/theory/flow.h"

enum { COARSEST_SIDE = 16, MOST_LEVELS = 20, FIRST_ROUNDS = 48, MOST_ROUNDS = 20000 };

#define LONGEST_DETOUR 1.0275 /* of a path along 16 directions, against the straight line */
#define GAP_WANTED 0.01
#define SMALL_WORK 3e7 /* in cells times rounds, on one grid */
#define MOST_WORK 2e8
#define FAR_ENOUGH 100 /* once mass moves so many cells, a finer grid would change little */

static struct transport along_line(const struct field *a, const struct field *b)
{
    double carried = 0, cost = 0;
    for (size_t i = 0; i + 1 < field_cells(a); i++) {
        carried += a->mass[i] - b->mass[i];
        cost += fabs(carried) * a->cell;
    }
    return (struct transport){cost, cost, cost};
}

/* The root mean square of the flow, or of the surplus where nothing flows yet. */
static double typical_flow(const struct flow *flow)
{
    double squares = 0;
    for (size_t i = 0; i < flow_cells(flow); i++) {
        squares += (double)flow->surplus[i] * flow->surplus[i];
        for (int d = 0; d < DIRECTIONS; d++)
            squares += (double)flow->along[d][i] * flow->along[d][i];
    }
    return sqrt(squares / (double)flow_cells(flow));
}

/*
 * Iterates until the bounds meet, the lower one stalls or the budget ends. The result is in cells.
 * The lower bound converges much sooner than the upper, so the reported distance is based on it.
 */
static struct transport settle(struct flow *flow)
{
    struct transport bounds = {0, 0, INFINITY};
    flow->balance = fmax(typical_flow(flow), 1e-12) / 2;
    for (int done = 0, rounds = FIRST_ROUNDS; done < MOST_ROUNDS; rounds = done += rounds) {
        const double before = bounds.least, work = (double)flow_cells(flow) * (done + rounds);
        flow_improve(flow, rounds);
        bounds.least = fmax(bounds.least, flow_cost_at_least(flow));
        bounds.most = fmin(bounds.most, flow_cost_at_most(flow));
        const bool stalled = work > SMALL_WORK && bounds.least <= (1 + GAP_WANTED / 2) * before;
        if (bounds.most <= (1 + GAP_WANTED) * bounds.least || stalled || work > MOST_WORK ||
            caller_cancels())
            break;
    }
    return bounds;
}

/* The sides are padded to be halved `levels` times. The surplus has a mean size of 1. */
static struct flow finest_problem(const struct field *a, const struct field *b, int levels,
                                  double scale)
{
    const int unit = 1 << levels;
    struct flow flow =
        flow_make(DIVIDE_UP((int)a->width, unit) * unit, DIVIDE_UP((int)a->height, unit) * unit);
    for (size_t i = 0; i < field_cells(a); i++)
        flow.surplus[i / a->width * (size_t)flow.width + i % a->width] =
            (float)((a->mass[i] - b->mass[i]) * scale);
    return flow;
}

struct transport hutchinson_distance(const struct field *a, const struct field *b)
{
    double differing = 0;
    for (size_t i = 0; i < field_cells(a); i++)
        differing += fabs(a->mass[i] - b->mass[i]);
    if (a->width == 1 || a->height == 1 || differing == 0)
        return along_line(a, b);
    int levels = 0;
    while (MAX(a->width, a->height) >> levels > COARSEST_SIDE &&
           MIN(a->width, a->height) >> levels > 1)
        levels++;
    const double scale = (double)field_cells(a) / differing;
    struct flow flows[MOST_LEVELS + 1] = {finest_problem(a, b, levels, scale)};
    for (int level = 1; level <= levels; level++)
        flows[level] = flow_coarsened(&flows[level - 1]);

    int level = levels;
    struct transport bounds = settle(&flows[level]);
    for (; level && bounds.least / scale < FAR_ENOUGH * differing / 2; level--) {
        flow_refine(&flows[level - 1], &flows[level]);
        bounds = settle(&flows[level - 1]);
    }
    for (int k = 0; k <= levels; k++)
        flow_free(&flows[k]);
    /* On a coarse grid each bit of mass was moved to the centre of its cell. */
    const double unit = ldexp(a->cell, level) / scale,
                 moved = differing * (ldexp(a->cell, level) - a->cell) * M_SQRT1_2;
    const double found = bounds.least * unit;
    return (struct transport){2 * found / (1 + LONGEST_DETOUR),
                              fmax(found / LONGEST_DETOUR - moved, 0), bounds.most * unit + moved};
}
