/*
 * The Hutchinson distance is the least cost of a flow that turns one measure into the other. On
 * the line that flow is forced. In the plane it is sought on coarse grids first.
 */
#include <math.h>
#include <stdio.h>
#include <stdlib.h>

#include "theory/distance.h"
#include "theory/flow.h"

enum { COARSEST_SIDE = 16, MOST_LEVELS = 20, FIRST_ROUNDS = 64, MOST_ROUNDS = 20000 };

#define LONGEST_DETOUR 1.0275 /* of a path along 16 directions, against the straight line */
#define GAP_WANTED 0.01
#define CELL_ROUNDS 4e8 /* the most work on one grid */
#define FAR_ENOUGH 100  /* at so many cells, finer ones would change little */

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

/* Leaves the bounds in cells. */
static struct transport settle(struct flow *flow)
{
    const int most = (int)CLAMP(CELL_ROUNDS / (double)flow_cells(flow), FIRST_ROUNDS, MOST_ROUNDS);
    struct transport bounds = {0, 0, INFINITY};
    flow->balance = fmax(typical_flow(flow), 1e-12) * atof(getenv("B"));
    for (int done = 0, rounds = FIRST_ROUNDS;
         done < most && bounds.most > (1 + GAP_WANTED) * bounds.least;
         rounds = MIN(done, most - done)) {
        flow_improve(flow, rounds);
        done += rounds;
        bounds.least = fmax(bounds.least, flow_cost_at_least(flow));
        bounds.most = fmin(bounds.most, flow_cost_at_most(flow));
        if (getenv("V"))
            fprintf(stderr, "%d %d %g %g\n", flow->width, done, bounds.least, bounds.most);
    }
    return bounds;
}

/* The sides are padded so that they can be halved `levels` times. The surplus has a mean size of 1.
 */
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
