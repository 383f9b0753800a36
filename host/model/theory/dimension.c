#include "model/theory/dimension.h"

#include <math.h>
#include <stdlib.h>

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
