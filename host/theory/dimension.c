#include "theory/dimension.h"

#include <math.h>
#include <stdlib.h>

#include "base/sort.h"

enum { FINEST_LEVEL = 20, POINTS_A_BOX = 32, LEVELS_FITTED = 4 };

static bool is_similarity(const struct affine *map, unsigned dimension)
{
    const double norm = affine_norm(map);
    for (unsigned a = 0; a < dimension; a++) {
        for (unsigned b = 0; b <= a; b++) {
            double product = 0;
            for (unsigned row = 0; row < dimension; row++)
                product += map->m[row][a] * map->m[row][b];
            if (fabs(product - (a == b) * norm * norm) > 1e-6 * norm * norm)
                return false;
        }
    }
    return true;
}

/*
 * A nonnegative matrix M has a spectral radius below 1 if and only if Gaussian elimination of I - M
 * meets only positive pivots.
 */
static bool radius_is_below_one(const struct recursion *recursion, const double *ratios,
                                double exponent)
{
    const size_t n = recursion->count;
    double *matrix = NEW(double, (n * n));
    for (size_t m = 0; m < recursion->first_move[n]; m++) {
        const struct move *move = &recursion->moves[m];
        const double weight = ratios[m] > 0 ? pow(ratios[m], exponent) : 0;
        for (size_t s = 0; s < n; s++)
            matrix[move->state * n + s] +=
                recursion_before(recursion, move->gate, s) > 0 ? weight : 0;
    }
    bool below = true;
    for (size_t k = 0; below && k < n; k++) {
        below = matrix[k * n + k] < 1;
        for (size_t i = k + 1; below && i < n; i++) {
            const double through = matrix[i * n + k] / (1 - matrix[k * n + k]);
            for (size_t j = k + 1; through > 0 && j < n; j++)
                matrix[i * n + j] += through * matrix[k * n + j];
        }
    }
    free(matrix);
    return below;
}

const char *similarity_dimension(const struct recursion *recursion, double *dimension)
{
    const size_t moves = recursion->first_move[recursion->count];
    for (size_t m = 0; m < moves; m++)
        if (!is_similarity(&recursion->moves[m].affine, recursion->dimension))
            return "not all of its maps are similarities";
    if (recursion_contractivity(recursion) > 1 - 1e-12)
        return "not all of its maps contract";
    double *ratios = NEW(double, moves), low = 0, high = 1;
    for (size_t m = 0; m < moves; m++)
        ratios[m] = affine_norm(&recursion->moves[m].affine);
    while (!radius_is_below_one(recursion, ratios, high))
        high *= 2;
    while (high - low > 1e-15 * fmax(high, 1)) {
        const double middle = (low + high) / 2;
        if (radius_is_below_one(recursion, ratios, middle))
            high = middle;
        else
            low = middle;
    }
    *dimension = low;
    free(ratios);
    return NULL;
}

/* A Morton code: the coordinates' bits are interleaved, so each prefix of the key names a box. */
static uint64_t box_key(const struct box *box, double side, struct point point)
{
    uint64_t key = 0;
    for (unsigned axis = 0; axis < AXES; axis++) {
        const uint64_t place =
            (uint64_t)(CLAMP((point.at[axis] - box->low[axis]) / side, 0, 1 - 1e-9) *
                       (1 << FINEST_LEVEL));
        for (unsigned bit = 0; bit < FINEST_LEVEL; bit++)
            key |= (place >> bit & 1) << (AXES * bit + axis);
    }
    return key;
}

double box_counting_dimension(const struct scene *scene, const struct pilot *pilot)
{
    const struct box box = pilot_box(pilot, scene, 0, false);
    const double side = 1.01 * fmax(fmax(box.high[0] - box.low[0], box.high[1] - box.low[1]),
                                    box.high[2] - box.low[2]);
    if (!(side > 1e-25))
        return pilot->count ? 0 : NAN;
    uint64_t *keys = NEW(uint64_t, pilot->count);
    double boxes[FINEST_LEVEL + 1] = {0};
    for (size_t i = 0; i < pilot->count; i++)
        keys[i] = box_key(&box, side, pilot->points[i].point);
    sort_keys(keys, pilot->count);
    for (size_t i = 0; i < pilot->count; i++)
        for (unsigned level = 0; level <= FINEST_LEVEL; level++)
            boxes[level] += !i || (keys[i] ^ keys[i - 1]) >> AXES * (FINEST_LEVEL - level);
    free(keys);
    int finest = FINEST_LEVEL;
    while (finest > 0 && boxes[finest] * POINTS_A_BOX > (double)pilot->count)
        finest--;
    return finest > LEVELS_FITTED
               ? log2(boxes[finest] / boxes[finest - LEVELS_FITTED + 1]) / (LEVELS_FITTED - 1)
               : NAN;
}
