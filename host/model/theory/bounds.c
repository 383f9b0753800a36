#include "model/theory/bounds.h"

#include <math.h>
#include <stdlib.h>

#include "base/heap.h"

enum { SEARCH_BUDGET = 6000, TIGHTENINGS = 64, MOST_COMPOSITIONS = 20000 };

static struct box box_empty(void)
{
    return (struct box){{INFINITY, INFINITY, INFINITY}, {-INFINITY, -INFINITY, -INFINITY}};
}

static void box_include(struct box *box, const struct box *other)
{
    for (int axis = 0; axis < AXES; axis++) {
        box->low[axis] = MIN(box->low[axis], other->low[axis]);
        box->high[axis] = MAX(box->high[axis], other->high[axis]);
    }
}

/* The least box around the image of a box. */
static struct box box_image(const struct affine *map, const struct box *box)
{
    struct box image;
    for (int row = 0; row < AXES; row++) {
        image.low[row] = image.high[row] = map->m[row][SHIFT];
        for (int axis = 0; axis < AXES; axis++) {
            const double a = map->m[row][axis] * box->low[axis],
                         b = map->m[row][axis] * box->high[axis];
            image.low[row] += MIN(a, b);
            image.high[row] += MAX(a, b);
        }
    }
    return image;
}

/* A linear function, such as "x after these moves", on the points of one gate. */
struct probe {
    double row[AXES + 1];
    size_t gate;
};

/*
 * A branch-and-bound search for the largest value of a probe. Splitting a probe replaces it by one
 * for each move that can lead to its gate. The probe with the highest upper bound is split first.
 */
struct search {
    const struct recursion *recursion;
    struct point centre; /* of a ball that holds every gate's points */
    double radius;
    const struct box *boxes; /* or NULL */
    LIST(struct probe) probes;
    struct heap heap;
};

static double upper_bound(const struct search *search, const struct probe *probe)
{
    const struct box *box = search->boxes ? &search->boxes[probe->gate] : NULL;
    double bound = probe->row[SHIFT], square = 0;
    for (int axis = 0; axis < AXES; axis++) {
        const double factor = probe->row[axis];
        bound += factor * (!box         ? search->centre.at[axis]
                           : factor > 0 ? box->high[axis]
                                        : box->low[axis]);
        square += factor * factor;
    }
    return box ? bound : bound + sqrt(square) * search->radius;
}

static void push_through(struct search *search, const double row[AXES + 1], const struct move *move)
{
    struct probe probe = {.row[SHIFT] = row[SHIFT], .gate = move->gate};
    for (int column = 0; column <= AXES; column++)
        for (int k = 0; k < AXES; k++)
            probe.row[column] += row[k] * move->affine.m[k][column];
    heap_push(&search->heap, upper_bound(search, &probe), search->probes.count);
    APPEND(search->probes, probe);
}

static void split(struct search *search, struct probe probe)
{
    const struct recursion *recursion = search->recursion;
    for (size_t m = 0; m < recursion->first_move[recursion->count]; m++)
        if (recursion_before(recursion, probe.gate, recursion->moves[m].state) > 0)
            push_through(search, probe.row, &recursion->moves[m]);
}

/* The highest bound among the probes is valid at any time, so the search can stop at its budget. */
static double finish_search(struct search *search, size_t budget)
{
    double bound = INFINITY;
    while (search->heap.entries.count) {
        const struct heap_entry best = heap_pop(&search->heap);
        bound = fmin(bound, best.priority);
        if (search->probes.count >= budget)
            break;
        split(search, search->probes.items[best.index]);
    }
    search->probes.count = search->heap.entries.count = 0;
    return isfinite(bound) ? bound : 0;
}

static size_t budget_of(const struct recursion *recursion)
{
    return CLAMP(200 * recursion->root_count, SEARCH_BUDGET, 20 * (size_t)SEARCH_BUDGET);
}

static struct box search_gate(struct search *search, size_t gate)
{
    struct box box = {{0}, {0}};
    for (unsigned side = 0; side < 2 * search->recursion->dimension; side++) {
        const double sign = side % 2 ? 1 : -1;
        struct probe probe = {.gate = gate};
        probe.row[side / 2] = sign;
        split(search, probe);
        (side % 2 ? box.high : box.low)[side / 2] =
            sign * finish_search(search, budget_of(search->recursion) / search->recursion->count);
    }
    return box;
}

/*
 * If the boxes hold the attractor, so do their images under the moves, so each can be cut down to
 * those. For maps that neither rotate nor shear, repeating this converges to the exact boxes.
 */
static void tighten(const struct recursion *recursion, struct box *gates)
{
    struct box *states = NEW(struct box, recursion->count);
    for (size_t s = 0; s < recursion->count; s++) {
        states[s] = box_empty();
        for (size_t m = recursion->first_move[s]; m < recursion->first_move[s + 1]; m++) {
            const struct box image =
                box_image(&recursion->moves[m].affine, &gates[recursion->moves[m].gate]);
            box_include(&states[s], &image);
        }
    }
    for (size_t g = 0; g < recursion->count; g++) {
        struct box all = box_empty();
        for (size_t s = 0; s < recursion->count; s++)
            if (recursion_before(recursion, g, s) > 0)
                box_include(&all, &states[s]);
        for (int axis = 0; axis < AXES && all.low[0] <= all.high[0]; axis++) {
            gates[g].low[axis] = fmax(gates[g].low[axis], all.low[axis]);
            gates[g].high[axis] = fmin(gates[g].high[axis], all.high[axis]);
        }
    }
    free(states);
}

/*
 * Finds the radius of a ball that holds the attractor: each contracting move must take the ball
 * into itself. A move that does not contract is composed with the moves before it until the whole
 * sequence, a composition, does. Returns false if that takes too many or too long compositions.
 */
static bool cover_by_compositions(struct search *search, const struct affine *composition,
                                  size_t gate, unsigned depth, size_t *budget)
{
    const struct recursion *recursion = search->recursion;
    for (size_t m = 0; m < recursion->first_move[recursion->count]; m++) {
        const struct move *move = &recursion->moves[m];
        if (depth && recursion_before(recursion, gate, move->state) == 0)
            continue;
        const struct affine longer = affine_compose(composition, &move->affine);
        const double norm = affine_norm(&longer),
                     shift = point_distance(affine_apply(&longer, search->centre), search->centre);
        if (norm < 1 - 1e-9) {
            search->radius = fmax(search->radius, shift / (1 - norm));
        } else if (depth == 64 || !*budget ||
                   !cover_by_compositions(search, &longer, move->gate, depth + 1, budget)) {
            return false;
        }
        *budget -= depth && *budget;
    }
    return true;
}

/* The centre of that ball. Any point is valid, but one near the attractor gives a smaller ball. */
static struct point find_centre(const struct recursion *recursion)
{
    struct point centre = {{0}};
    for (int round = 0; round < TIGHTENINGS; round++) {
        struct point mean = {{0}};
        for (size_t r = 0; r < recursion->root_count; r++) {
            const struct point image = affine_apply(&recursion->roots[r].affine, centre);
            for (int axis = 0; axis < AXES; axis++)
                mean.at[axis] += recursion->roots[r].chance * image.at[axis];
        }
        centre = mean;
    }
    return centre;
}

const struct box *bounds_of_gates(const struct recursion *recursion, struct arena *arena)
{
    struct search search = {.recursion = recursion, .centre = find_centre(recursion)};
    const struct affine identity = affine_identity(recursion->dimension);
    size_t budget = MOST_COMPOSITIONS;
    if (!cover_by_compositions(&search, &identity, 0, 0, &budget) || !isfinite(search.radius))
        return NULL;
    struct box *gates = ARENA_NEW(arena, struct box, recursion->count);
    for (size_t g = 0; g < recursion->count; g++)
        gates[g] = search_gate(&search, g);
    for (int round = 0; round < TIGHTENINGS; round++)
        tighten(recursion, gates);
    free(search.probes.items);
    free(search.heap.entries.items);
    return gates;
}

struct box bounds_of_samples(const struct recursion *recursion, const struct box *gates,
                             const struct affine *camera)
{
    struct search search = {.recursion = recursion, .boxes = gates};
    struct box box;
    for (unsigned side = 0; side < 2 * AXES; side++) {
        const double sign = side % 2 ? 1 : -1, *along = camera->m[side / 2];
        const double row[] = {sign * along[0], sign * along[1], sign * along[2],
                              sign * along[SHIFT]};
        for (size_t r = 0; r < recursion->root_count; r++)
            push_through(&search, row, &recursion->roots[r]);
        (side % 2 ? box.high : box.low)[side / 2] =
            sign * finish_search(&search, budget_of(recursion) / 4);
    }
    free(search.probes.items);
    free(search.heap.entries.items);
    return box;
}
