#include "model/theory/boxes.h"

#include <math.h>
#include <stdlib.h>

#include "base/hash.h"
#include "base/sort.h"

enum {
    SCALES_AN_OCTAVE = 2,
    MOST_SCALES = 36 * SCALES_AN_OCTAVE,
    FIRST_FITTED = 3 * SCALES_AN_OCTAVE, /* larger boxes show only the outline */
    FEWEST_FITTED = 2 * SCALES_AN_OCTAVE + 1,
    MOST_POINTS = 1 << 17, /* of a pilot, roughly */
    MOST_PIECES = 1 << 20,
    MOST_TRIES = 1 << 24 /* of moves, at one scale */
};

#define LARGEST_ERROR 0.15
#define MOST_LONE_SHARE 0.05 /* of boxes with one point. About as many again have been missed */
#define MOST_UNEVEN 20 /* odds that differ by more hide parts of the attractor without a trace */

/* The logarithms, to base 2, of the numbers of boxes at ever finer scales. */
struct counts {
    double logs[MOST_SCALES];
    size_t count;
    double missed; /* the share of the boxes that the finest count may lack */
};

struct line {
    double slope, error;
};

/* A count swings about its trend as boxes fit the pieces well or badly. This evens that out. */
static double smoothed(const struct counts *counts, size_t k)
{
    return (counts->logs[k - 1] + counts->logs[k]) / 2;
}

/* By least squares, over the scales from `first` to before `end`. */
static struct line fit_line(const struct counts *counts, size_t first, size_t end)
{
    const double n = (double)(end - first), middle = (double)(first + end - 1) / 2;
    double mean = 0, xx = 0, xy = 0, yy = 0;
    for (size_t k = first; k < end; k++)
        mean += smoothed(counts, k) / n;
    for (size_t k = first; k < end; k++) {
        const double x = ((double)k - middle) / SCALES_AN_OCTAVE, y = smoothed(counts, k) - mean;
        xx += x * x;
        xy += x * y;
        yy += y * y;
    }
    return (struct line){xy / xx, sqrt(fmax(yy - xy * xy / xx, 0) / (n - 2) / xx)};
}

/*
 * The slope over the finer scales. Its error has three parts: the scatter about the line, how far
 * the slope has moved since the coarser scales, and the boxes that were missed.
 */
static struct box_dimension fit_dimension(const struct counts *counts, unsigned space)
{
    if (counts->count < FIRST_FITTED + FEWEST_FITTED)
        return (struct box_dimension){.withheld = "too few scales could be counted in full"};
    const size_t fitted = MAX(FEWEST_FITTED, (counts->count - FIRST_FITTED) * 2 / 3),
                 first = counts->count - fitted, back = MAX(fitted / 2, SCALES_AN_OCTAVE + 1);
    const struct line fine = fit_line(counts, first, counts->count),
                      coarse = fit_line(counts, first - back, counts->count - back);
    const double error = 2 * fine.error + 2 * fabs(fine.slope - coarse.slope) +
                         2 * counts->missed * SCALES_AN_OCTAVE / (double)fitted;
    if (error > LARGEST_ERROR)
        return (struct box_dimension){.withheld = "the counts of boxes do not settle on one slope"};
    return (struct box_dimension){round(100 * CLAMP(fine.slope, 0, space)) / 100 + 0.0,
                                  ceil(100 * error + 1) / 100};
}

/* A grid of boxes, and the names of those in which points have been marked. */
struct grid {
    struct point corner;
    double side;
    LIST(uint64_t) names;
};

static double longest_side(const struct box *box)
{
    return fmax(fmax(box->high[0] - box->low[0], box->high[1] - box->low[1]),
                box->high[2] - box->low[2]);
}

/*
 * Clears the grid and sets its scale. Its lines are kept off the simple fractions of the bounds,
 * where attractors have their edges. Returns false if doubles cannot resolve such boxes.
 */
static bool lay_grid(struct grid *grid, const struct box *bounds, size_t scale)
{
    double reach = 0;
    grid->names.count = 0;
    grid->side = 1.001 * longest_side(bounds) * exp2(-(double)scale / SCALES_AN_OCTAVE);
    for (int axis = 0; axis < AXES; axis++) {
        grid->corner.at[axis] = bounds->low[axis] - 1e-4 * M_PI * grid->side;
        reach = fmax(reach, fabs(bounds->low[axis]));
    }
    return scale < MOST_SCALES && grid->side > 1e-13 * reach;
}

static void mark(struct grid *grid, struct point point)
{
    int64_t place[AXES];
    for (int axis = 0; axis < AXES; axis++)
        place[axis] =
            (int64_t)CLAMP(floor((point.at[axis] - grid->corner.at[axis]) / grid->side), 0, 1e18);
    APPEND(grid->names, hash_bytes(HASH_START, place, sizeof place));
}

/* The number of boxes that are marked. `lone` gets that of those which are marked only once. */
static double count_boxes(struct grid *grid, double *lone)
{
    const uint64_t *names = grid->names.items;
    double boxes = *lone = 0;
    sort_keys(grid->names.items, grid->names.count);
    for (size_t i = 0; i < grid->names.count; i++) {
        const bool first = !i || names[i] != names[i - 1];
        boxes += first;
        *lone += first && (i + 1 == grid->names.count || names[i] != names[i + 1]);
    }
    return boxes;
}

static bool is_one_point(const struct box *bounds)
{
    return longest_side(bounds) <=
           1e-25 + 1e-14 * (fabs(bounds->low[0]) + fabs(bounds->low[1]) + fabs(bounds->low[2]));
}

/* A part of the attractor: the image of one gate's points under a composition of moves. */
struct piece {
    struct affine map;
    size_t gate;
};

/* Marks the piece's middle, unless it is wider than a box. */
static bool mark_if_small(struct grid *grid, const struct piece *piece, const struct box *gate)
{
    struct point middle;
    for (int row = 0; row < AXES; row++) {
        double width = 0;
        for (int axis = 0; axis < AXES; axis++)
            width += fabs(piece->map.m[row][axis]) * (gate->high[axis] - gate->low[axis]);
        if (width > grid->side)
            return false;
        middle.at[row] = (gate->low[row] + gate->high[row]) / 2;
    }
    mark(grid, affine_apply(&piece->map, middle));
    return true;
}

/*
 * Splits the attractor until each piece is as small as a box, and marks one box for each. That
 * count is within a constant factor of a cover's, at every scale. False if the pieces are too many.
 */
static bool mark_pieces(struct grid *grid, const struct recursion *recursion,
                        const struct box *gates)
{
    const size_t moves = recursion->first_move[recursion->count];
    LIST(struct piece) waiting = {0};
    for (size_t r = 0; r < recursion->root_count; r++)
        APPEND(waiting, ((struct piece){recursion->roots[r].affine, recursion->roots[r].gate}));
    size_t tries = 0;
    while (waiting.count && waiting.count + grid->names.count < MOST_PIECES && tries < MOST_TRIES) {
        const struct piece piece = waiting.items[--waiting.count];
        if (mark_if_small(grid, &piece, &gates[piece.gate]))
            continue;
        for (const struct move *move = recursion->moves; move < recursion->moves + moves; move++)
            if (recursion_before(recursion, piece.gate, move->state) > 0)
                APPEND(waiting,
                       ((struct piece){affine_compose(&piece.map, &move->affine), move->gate}));
        tries += moves;
    }
    free(waiting.items);
    return !waiting.count;
}

struct box_dimension box_dimension_of_pieces(const struct recursion *recursion,
                                             const struct box *gates)
{
    const struct affine identity = affine_identity(recursion->dimension);
    const struct box bounds = bounds_of_samples(recursion, gates, &identity);
    if (is_one_point(&bounds))
        return (struct box_dimension){0};
    struct counts counts = {0};
    struct grid grid = {0};
    double lone;
    while (lay_grid(&grid, &bounds, counts.count) && mark_pieces(&grid, recursion, gates))
        counts.logs[counts.count++] = log2(count_boxes(&grid, &lone));
    free(grid.names.items);
    return fit_dimension(&counts, recursion->dimension);
}

static bool has_uneven_odds(const struct scene *scene)
{
    for (size_t s = 0; scene->driver.odds && s < scene->driver.state_count; s++) {
        const double *odds = scene_odds(scene, s);
        double least = 1, most = 0;
        for (size_t m = 0; m < scene->map_count; m++) {
            least = odds[m] > 0 ? fmin(least, odds[m]) : least;
            most = fmax(most, odds[m]);
        }
        if (most > MOST_UNEVEN * least)
            return true;
    }
    return false;
}

struct box_dimension box_dimension_of_pilot(const struct scene *scene, const struct pilot *pilot)
{
    const struct box bounds = pilot_box(pilot, scene, 0, false);
    if (has_uneven_odds(scene))
        return (struct box_dimension){
            .withheld = "a map is so rare that a trial run misses parts of the attractor"};
    if (is_one_point(&bounds))
        return (struct box_dimension){0};
    struct counts counts = {0};
    struct grid grid = {0};
    const size_t stride = (pilot->count / MOST_POINTS) | 1;
    while (lay_grid(&grid, &bounds, counts.count)) {
        for (size_t i = 0; i < pilot->count; i += stride)
            mark(&grid, pilot->points[i].point);
        double lone;
        const double boxes = count_boxes(&grid, &lone);
        if (lone > MOST_LONE_SHARE * boxes)
            break;
        counts.logs[counts.count++] = log2(boxes);
        counts.missed = lone / boxes;
    }
    free(grid.names.items);
    return fit_dimension(&counts, scene->dimension);
}
