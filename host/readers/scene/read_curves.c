#include "readers/scene/read_curves.h"

#include <stdlib.h>
#include <string.h>

struct knot {
    double x, y;
};

/* A piecewise linear curve, constant beyond its ends. With no knots it is the identity. */
struct curve {
    LIST(struct knot) knots;
};

static void add_knot(struct reader *reader, const struct node *node, struct curve *curve,
                     struct knot knot)
{
    if (!(knot.x >= 0 && knot.x <= 1 && knot.y >= 0 && knot.y <= 1))
        reject(reader, node, "a curve's points must lie between 0 and 1");
    if (curve->knots.count && knot.x < curve->knots.items[curve->knots.count - 1].x)
        reject(reader, node, "a curve's points must be in rising order of x");
    APPEND(curve->knots, knot);
}

/* "0:0, 0.5:0.6, 1:1" */
static void read_knots_from_text(struct reader *reader, const struct node *node,
                                 struct curve *curve)
{
    char *rest = arena_format(reader->arena, "%s", read_text(reader, node, "none"));
    if (strcasecmp(rest, "none") == 0)
        return;
    for (char *y; (y = strsep(&rest, ","));) {
        char *x = strsep(&y, ":");
        struct knot knot = {0};
        const bool has_x = parse_number(trim(x), &knot.x);
        const bool has_y = y && parse_number(trim(y), &knot.y);
        if (!has_x || !has_y)
            reject(reader, node, "write a curve's points like \"0:0, 0.5:0.6, 1:1\"");
        add_knot(reader, node, curve, knot);
    }
}

/* A list has points [x, y], or values of y at even steps from 0 to 1. The caller frees the knots.
 */
static struct curve read_curve(struct reader *reader, const struct node *node)
{
    struct curve curve = {0};
    if (!node || node->kind != NODE_LIST) {
        read_knots_from_text(reader, node, &curve);
    } else {
        for (const struct node *item = node->first; item; item = item->next) {
            struct knot knot = {(double)curve.knots.count / (double)MAX(node->count - 1, 1)};
            if (node->first->kind != NODE_LIST)
                knot.y = read_number(reader, item, 0);
            else if (expect_list(reader, item, "a curve's point", 2))
                knot = (struct knot){read_number(reader, item->first, 0),
                                     read_number(reader, item->last, 0)};
            add_knot(reader, item, &curve, knot);
        }
    }
    if (curve.knots.count == 1)
        reject(reader, node, "a curve needs at least two points");
    return curve;
}

static double curve_at(const struct curve *curve, double x)
{
    const struct knot *knots = curve->knots.items;
    if (!curve->knots.count)
        return x;
    size_t low = 0, high = curve->knots.count - 1;
    if (x <= knots[low].x || x >= knots[high].x)
        return x <= knots[low].x ? knots[low].y : knots[high].y;
    while (high - low > 1) {
        const size_t middle = (low + high) / 2;
        if (knots[middle].x <= x)
            low = middle;
        else
            high = middle;
    }
    const double share = (x - knots[low].x) / (knots[high].x - knots[low].x);
    return knots[low].y + (knots[high].y - knots[low].y) * share;
}

static const float *tabulate(struct arena *arena, const struct curve *first,
                             const struct curve *then)
{
    float *values = ARENA_NEW(arena, float, CURVE_STEPS + 1);
    for (int i = 0; i <= CURVE_STEPS; i++)
        values[i] = (float)curve_at(then, curve_at(first, (double)i / CURVE_STEPS));
    return values;
}

void read_curves(struct reader *reader, const struct node *curves, struct look *look)
{
    static const char *const COLORS[] = {"red", "green", "blue"};
    const struct node *several = curves && curves->kind == NODE_MAPPING ? curves : NULL;
    expect_keys(reader, several, "curves",
                WORDS("overall", "red", "green", "blue", "before_background"));
    look->curves_before_background =
        read_flag(reader, node_find(several, "before_background"), false);
    const struct curve overall =
                           read_curve(reader, several ? node_find(several, "overall") : curves),
                       straight = {0};
    const bool wanted = several || overall.knots.count;
    for (size_t c = 0; c < COUNT_OF(COLORS); c++) {
        const struct curve own = read_curve(reader, node_find(several, COLORS[c]));
        if (wanted && !reader->failed)
            look->curves[c] =
                tabulate(reader->arena, &overall, look->coloring == COLOR_GRAY ? &straight : &own);
        free(own.knots.items);
    }
    free(overall.knots.items);
}
