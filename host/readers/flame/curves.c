#include "readers/flame/curves.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { CURVES = 4, MOST_KNOTS = 64, STEPS = 255, POINTS_OF_APOPHYSIS = 4 };

static const char *const KEYS[CURVES] = {"overall", "red", "green", "blue"};
static const char *const ATTRIBUTES[CURVES] = {"overall_curve", "red_curve", "green_curve",
                                               "blue_curve"};

struct knot {
    double x, y, weight;
};

struct curve {
    struct knot knots[MOST_KNOTS];
    size_t count;
};

/* Apophysis's rational Bezier curve, in which the x of the points play no part. */
static double bezier_at(const struct curve *curve, double t)
{
    const double bernstein[POINTS_OF_APOPHYSIS] = {pow(1 - t, 3), 3 * t * (1 - t) * (1 - t),
                                                   3 * t * t * (1 - t), pow(t, 3)};
    double sum = 0, weights = 0;
    for (int j = 0; j < POINTS_OF_APOPHYSIS; j++) {
        sum += bernstein[j] * curve->knots[j].weight * curve->knots[j].y;
        weights += bernstein[j] * curve->knots[j].weight;
    }
    return weights != 0 ? sum / weights : t;
}

static double slope_after(const struct knot *knot)
{
    return (knot[1].y - knot[0].y) / (knot[1].x - knot[0].x);
}

/* Fractorium estimates the second derivative at a knot from its two neighbours alone. */
static double bend_at(const struct curve *curve, size_t j)
{
    const struct knot *knot = &curve->knots[j];
    return j == 0 || j + 1 == curve->count
               ? 0
               : 3 * (slope_after(knot) - slope_after(knot - 1)) / (knot[1].x - knot[-1].x);
}

static double spline_at(const struct curve *curve, double x)
{
    if (curve->count < 2)
        return x;
    size_t j = 0;
    x = CLAMP(x, curve->knots[0].x, curve->knots[curve->count - 1].x);
    while (j + 2 < curve->count && curve->knots[j + 1].x <= x)
        j++;
    const struct knot *knot = &curve->knots[j];
    const double width = knot[1].x - knot->x, s = x - knot->x, left = bend_at(curve, j),
                 right = bend_at(curve, j + 1);
    return knot->y + (slope_after(knot) - width * (2 * left + right) / 6) * s + left * s * s / 2 +
           (right - left) * s * s * s / (6 * width);
}

/* Keeps the knots within the unit square and in the order of x, and drops one that repeats an x. */
static void add_knot(struct curve *curve, double x, double y)
{
    const struct knot knot = {CLAMP(x, 0, 1), CLAMP(y, 0, 1)};
    size_t place = 0;
    while (place < curve->count && curve->knots[place].x < knot.x)
        place++;
    if (place < curve->count && curve->knots[place].x == knot.x)
        return;
    memmove(curve->knots + place + 1, curve->knots + place, (curve->count++ - place) * sizeof knot);
    curve->knots[place] = knot;
}

/* Fractorium takes Apophysis's points as knots, and moves apart those that lie on one corner. */
static struct curve spline_through(const struct curve *points)
{
    struct curve curve = {0};
    struct knot knots[POINTS_OF_APOPHYSIS];
    memcpy(knots, points->knots, sizeof knots);
    if (knots[0].x == 0 && knots[0].y == 0 && knots[1].x == 0 && knots[1].y == 0)
        knots[1] = (struct knot){0.25, 0.25};
    if (knots[2].x == 1 && knots[2].y == 1 && knots[3].x == 1 && knots[3].y == 1)
        knots[2] = (struct knot){0.75, 0.75};
    for (int j = 0; j < POINTS_OF_APOPHYSIS; j++)
        add_knot(&curve, knots[j].x, knots[j].y);
    return curve;
}

/* The attribute `curves` has four curves of four points, each with its x, y and weight. */
static bool read_points(struct flame_reader *reader, struct curve curves[CURVES])
{
    double numbers[CURVES * POINTS_OF_APOPHYSIS * 3];
    const size_t count = flame_numbers(reader, reader->flame, "curves", numbers, COUNT_OF(numbers));
    if (count && count < COUNT_OF(numbers))
        flame_note_ignored(reader, "curves (cut short)");
    if (count < COUNT_OF(numbers))
        return false;
    for (size_t k = 0; k < count / 3; k++) {
        struct curve *curve = &curves[k / POINTS_OF_APOPHYSIS];
        curve->knots[curve->count++] =
            (struct knot){numbers[3 * k], numbers[3 * k + 1], numbers[3 * k + 2]};
    }
    return true;
}

static bool is_untouched(const struct curve curves[CURVES])
{
    for (int c = 0; c < CURVES; c++)
        for (int j = 0; j < POINTS_OF_APOPHYSIS; j++)
            if (curves[c].knots[j].x != (j >= 2) || curves[c].knots[j].y != (j >= 2))
                return false;
    return true;
}

/* Adds the curve as values at even steps, unless it is the diagonal. */
static void write_curve(struct document *document, struct node *image, const char *key,
                        const struct curve *curve, double (*value_at)(const struct curve *, double))
{
    double values[STEPS + 1], furthest = 0;
    for (int k = 0; k <= STEPS; k++) {
        const double x = (double)k / STEPS;
        values[k] = round(1e5 * fmin(fmax(value_at(curve, x), 0), 1)) / 1e5;
        furthest = fmax(furthest, fabs(values[k] - x));
    }
    if (furthest < 1e-3)
        return;
    struct node *curves = node_find(image, "curves");
    node_add_numbers(document, curves ? curves : node_add(document, image, "curves", NODE_MAPPING),
                     key, values, STEPS + 1);
}

void flame_write_curves(struct flame_reader *reader, struct node *image)
{
    struct curve points[CURVES] = {0};
    const bool has_points = read_points(reader, points);
    bool has_splines = flame_is_from(reader, DIALECT_FRACTORIUM);
    for (int c = 0; c < CURVES; c++)
        has_splines = has_splines || xml_attribute(reader->flame, ATTRIBUTES[c]);
    for (int c = 0; c < CURVES && has_splines; c++) {
        double numbers[2 * MOST_KNOTS + 1];
        const size_t count =
            flame_numbers(reader, reader->flame, ATTRIBUTES[c], numbers, COUNT_OF(numbers));
        if (count % 2)
            flame_note_ignored(reader,
                               arena_format(&reader->xml.arena, "the end of %s", ATTRIBUTES[c]));
        struct curve spline = has_points && !count ? spline_through(&points[c]) : (struct curve){0};
        for (size_t k = 0; k + 1 < count; k += 2)
            add_knot(&spline, numbers[k], numbers[k + 1]);
        write_curve(reader->document, image, KEYS[c], &spline, spline_at);
    }
    if (has_splines || !has_points || is_untouched(points))
        return;
    for (int c = 0; c < CURVES; c++)
        write_curve(reader->document, image, KEYS[c], &points[c], bezier_at);
    if (node_find(image, "curves"))
        node_add_text(reader->document, node_find(image, "curves"), "before_background", "true");
}
