#include "model/theory/moments.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { LARGEST_DIRECT_SYSTEM = 1200, MOST_ITERATIONS = 20000 };

static void add_monomials(struct moments *moments, unsigned dimension, unsigned order,
                          struct arena *arena)
{
    LIST(struct monomial) list = {0};
    APPEND(list, (struct monomial){{0}});
    for (size_t k = 0; k < list.count && list.items[k].degree < order; k++) {
        for (unsigned axis = 0; axis < dimension; axis++) {
            struct monomial product = {
                .degree = list.items[k].degree + 1, .parent = k, .axis = axis};
            memcpy(product.power, list.items[k].power, sizeof product.power);
            product.power[axis]++;
            size_t found = k;
            while (found < list.count &&
                   memcmp(list.items[found].power, product.power, sizeof product.power) != 0)
                found++;
            if (found == list.count)
                APPEND(list, product);
            list.items[k].times[axis] = found;
        }
    }
    moments->monomials = arena_adopt(arena, list.items);
    moments->count = list.count;
}

/* Row k gets the coefficients of monomial k of the image, as a polynomial in the point. */
static void expand(const struct moments *image, const struct moments *point,
                   const struct affine *map, unsigned dimension, double *rows)
{
    memset(rows, 0, image->count * point->count * sizeof *rows);
    rows[0] = 1;
    for (size_t k = 1; k < image->count; k++) {
        const struct monomial *monomial = &image->monomials[k];
        const double *parent = rows + monomial->parent * point->count,
                     *factors = map->m[monomial->axis];
        double *row = rows + k * point->count;
        for (size_t j = 0; j < point->count && point->monomials[j].degree < monomial->degree; j++) {
            row[j] += parent[j] * factors[SHIFT];
            for (unsigned axis = 0; axis < dimension; axis++)
                row[point->monomials[j].times[axis]] += parent[j] * factors[axis];
        }
    }
}

/*
 * The linear system for the moments of one degree, in all gates. They are the `width` monomials
 * from `first` on.
 */
struct system {
    const struct recursion *recursion;
    const struct moments *basis;
    double *gates; /* a row of moments for each */
    size_t first, width;
    double *blocks; /* for each state and gate: what the moves between them do in this degree */
    double *known;  /* for each state: what the lower degrees give */
};

static double *block_of(const struct system *system, size_t state, size_t gate)
{
    return system->blocks +
           (state * system->recursion->count + gate) * system->width * system->width;
}

static void add_move(struct system *system, const struct move *move, double *rows)
{
    const size_t count = system->basis->count;
    double *block = block_of(system, move->state, move->gate);
    expand(system->basis, system->basis, &move->affine, system->recursion->dimension, rows);
    for (size_t k = 0; k < system->width; k++) {
        const double *row = rows + (system->first + k) * count;
        for (size_t j = 0; j < system->first; j++)
            if (row[j] != 0)
                system->known[move->state * system->width + k] +=
                    move->chance * row[j] * system->gates[move->gate * count + j];
        for (size_t j = 0; j < system->width; j++)
            block[k * system->width + j] += move->chance * row[system->first + j];
    }
}

/* One round of the Markov operator, on this degree of the gates. `known` may be NULL. */
static void apply(const struct system *system, const double *known, const double *from,
                  double *states, double *to)
{
    const struct recursion *recursion = system->recursion;
    const size_t n = recursion->count, width = system->width;
    for (size_t s = 0; s < n; s++) {
        for (size_t k = 0; k < width; k++)
            states[s * width + k] = known ? known[s * width + k] : 0;
        for (size_t g = 0; g < n; g++)
            for (size_t i = 0; i < width * width; i++)
                states[s * width + i / width] +=
                    block_of(system, s, g)[i] * from[g * width + i % width];
    }
    memset(to, 0, n * width * sizeof *to);
    for (size_t g = 0; g < n; g++)
        for (size_t i = 0; i < n * width; i++)
            to[g * width + i % width] += recursion_before(recursion, g, i / width) * states[i];
}

static double largest_of(const double *values, size_t count)
{
    double largest = 0;
    for (size_t i = 0; i < count; i++)
        largest = isnan(values[i]) ? INFINITY : fmax(largest, fabs(values[i]));
    return largest;
}

/* Gauss's elimination, with the right side as the last column. The solution is left there. */
static void eliminate(double *matrix, size_t size)
{
    const size_t stride = size + 1;
    for (size_t k = 0; k < size; k++) {
        size_t pivot = k;
        for (size_t i = k; i < size; i++)
            pivot = fabs(matrix[i * stride + k]) > fabs(matrix[pivot * stride + k]) ? i : pivot;
        const double lead = matrix[pivot * stride + k];
        for (size_t j = k; j < stride; j++) {
            const double value = matrix[pivot * stride + j] / lead;
            matrix[pivot * stride + j] = matrix[k * stride + j];
            matrix[k * stride + j] = value;
        }
        for (size_t i = 0; i < size; i++) {
            const double factor = i == k ? 0 : matrix[i * stride + k];
            for (size_t j = k; factor != 0 && j < stride; j++)
                matrix[i * stride + j] -= factor * matrix[k * stride + j];
        }
    }
}

static void solve_directly(const struct system *system, const double *constant, double *solution)
{
    const size_t n = system->recursion->count, width = system->width, size = n * width;
    double *matrix = NEW(double, (size * (size + 1)));
    for (size_t row = 0; row < size; row++) {
        double *line = matrix + row * (size + 1);
        line[row] = 1;
        line[size] = constant[row];
        for (size_t s = 0; s < n; s++) {
            const double before = recursion_before(system->recursion, row / width, s);
            for (size_t column = 0; before > 0 && column < size; column++)
                line[column] -=
                    before *
                    block_of(system, s, column / width)[row % width * width + column % width];
        }
    }
    eliminate(matrix, size);
    for (size_t row = 0; row < size; row++)
        solution[row] = matrix[row * (size + 1) + size];
    free(matrix);
}

/*
 * Solves x = A x + b for one degree, and returns whether those moments exist. They do if the powers
 * of A tend to 0, which is tested by applying A repeatedly to an arbitrary vector, `probe`. A small
 * system is solved by elimination, and a large one by summing b + A b + A^2 b + ...
 */
static bool solve(const struct system *system, bool surely_contracts, double *solution)
{
    const size_t size = system->recursion->count * system->width;
    double *term = NEW(double, 4 * size), *probe = term + size, *states = probe + size,
           *next = states + size;
    const bool direct = size <= LARGEST_DIRECT_SYSTEM;
    apply(system, system->known, probe, states, term);
    if (direct)
        solve_directly(system, term, solution);
    for (size_t i = 0; i < size; i++)
        probe[i] = 1 + sin((double)i * 2.4) / 2;
    double left = surely_contracts && direct ? 0 : 1;
    for (int round = 0; round < MOST_ITERATIONS && left > 1e-17 && left < 1e30; round++) {
        apply(system, NULL, probe, states, next);
        memcpy(probe, next, size * sizeof *next);
        left = largest_of(probe, size);
        for (size_t i = 0; !direct && i < size; i++)
            solution[i] += term[i];
        if (!direct)
            apply(system, NULL, term, states, next);
        memcpy(term, next, size * sizeof *next);
    }
    free(term);
    return left <= (direct ? 1e-3 : 1e-17);
}

/*
 * Solves the degrees in rising order. If the moments of one do not exist, nor do any higher ones.
 */
static void solve_gates(const struct recursion *recursion, const struct moments *basis,
                        double *gates)
{
    const size_t n = recursion->count, count = basis->count;
    const bool contracts = recursion_contractivity(recursion) < 1;
    double *rows = NEW(double, (count * count));
    bool exists = true;
    for (size_t g = 0; g < n; g++)
        gates[g * count] = 1;
    for (size_t first = 1, end = 1; first < count; first = end) {
        while (end < count && basis->monomials[end].degree == basis->monomials[first].degree)
            end++;
        const size_t width = end - first;
        struct system system = {recursion,
                                basis,
                                gates,
                                first,
                                width,
                                NEW(double, (n * n * width * width)),
                                NEW(double, (n * width))};
        double *solution = NEW(double, (n * width));
        for (size_t m = 0; exists && m < recursion->first_move[n]; m++)
            add_move(&system, &recursion->moves[m], rows);
        if (exists)
            exists = solve(&system, contracts, solution);
        for (size_t i = 0; i < n * width; i++)
            gates[i / width * count + first + i % width] = exists ? solution[i] : NAN;
        free(system.blocks);
        free(system.known);
        free(solution);
    }
    free(rows);
}

static struct moments start_moments(const struct scene *scene, unsigned dimension, unsigned order,
                                    bool exact, struct arena *arena)
{
    struct moments moments = {.exact = exact};
    add_monomials(&moments, dimension, order, arena);
    moments.of_states = ARENA_NEW(arena, double, (scene->driver.state_count * moments.count));
    moments.overall = ARENA_NEW(arena, double, moments.count);
    return moments;
}

/* Divides the weighted sums by their masses, to give the means of each state and of all. */
static void finish_moments(struct moments *moments, size_t states)
{
    for (size_t s = 0; s < states; s++) {
        double *row = moments->of_states + s * moments->count;
        for (size_t k = moments->count; k--;) {
            moments->overall[k] += row[k];
            row[k] /= row[0];
        }
    }
    for (size_t k = moments->count; k--;)
        moments->overall[k] /= moments->overall[0];
}

struct moments moments_exact(const struct scene *scene, const struct recursion *recursion,
                             unsigned order, const struct affine *camera, unsigned dimension,
                             bool as_drawn, struct arena *arena)
{
    struct moments basis = {0}, moments = start_moments(scene, dimension, order, true, arena);
    add_monomials(&basis, recursion->dimension, order, arena);
    double *gates = NEW(double, (recursion->count * basis.count)),
           *rows = NEW(double, (moments.count * basis.count));
    solve_gates(recursion, &basis, gates);
    for (size_t r = 0; r < recursion->root_count; r++) {
        const struct move *root = &recursion->roots[r];
        const struct affine seen = affine_compose(camera, &root->affine);
        const double mass = root->chance * (as_drawn ? scene->maps[root->map].opacity : 1);
        expand(&moments, &basis, &seen, recursion->dimension, rows);
        for (size_t i = 0; i < moments.count * basis.count; i++)
            if (rows[i] != 0)
                moments.of_states[root->state * moments.count + i / basis.count] +=
                    mass * rows[i] * gates[root->gate * basis.count + i % basis.count];
    }
    finish_moments(&moments, recursion->count);
    free(gates);
    free(rows);
    return moments;
}

struct moments moments_estimate(const struct scene *scene, const struct pilot *pilot,
                                unsigned order, struct arena *arena)
{
    struct moments moments = start_moments(scene, scene->dimension, order, false, arena);
    double *values = NEW(double, moments.count);
    values[0] = 1;
    for (const struct pilot_point *point = pilot->points; point < pilot->points + pilot->count;
         point++) {
        for (size_t k = 1; k < moments.count; k++)
            values[k] =
                values[moments.monomials[k].parent] * point->point.at[moments.monomials[k].axis];
        for (size_t k = 0; k < moments.count; k++)
            moments.of_states[point->state * moments.count + k] += values[k];
    }
    finish_moments(&moments, scene->driver.state_count);
    free(values);
    return moments;
}
