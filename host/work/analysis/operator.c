#include "work/analysis/operator.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/caller.h"
#include "picture/formats/array.h"

enum { MOST_POINTS_A_SIDE = 16 };

/*
 * A move in the coordinates of cells. A cell's mass is moved as a square grid of points within it.
 */
struct cell_move {
    const struct grid_operator *grid;
    const struct program *curve; /* or NULL */
    struct affine affine;        /* from cells, or from the curve's results, to cells */
    int points_a_side;
};

static struct cell_move cell_move_of(const struct grid_operator *grid, const struct move *move)
{
    const struct map *map = &grid->scene->maps[move->map];
    const struct affine onward = affine_compose(&grid->to_cells, &move->affine);
    if (!map->is_affine)
        return (struct cell_move){grid, &map->program, onward, 4};
    struct cell_move on_cells = {grid, NULL, affine_compose(&onward, &grid->from_cells)};
    on_cells.points_a_side =
        (int)CLAMP(2 * ceil(2 * affine_norm(&on_cells.affine)), 2, MOST_POINTS_A_SIDE);
    return on_cells;
}

static struct point push_point(const struct cell_move *on_cells, struct point cell)
{
    if (!on_cells->curve)
        return affine_apply(&on_cells->affine, cell);
    const struct point point = affine_apply(&on_cells->grid->from_cells, cell);
    double image[MOST_RESULTS];
    program_run(on_cells->curve, (double[INPUT_COUNT]){point.at[0], point.at[1]}, NULL, image);
    return affine_apply(&on_cells->affine, (struct point){{image[0], image[1]}});
}

/* Adds to `to` the image of the move's gate under the move, times `weight`. */
static void push_forward(const struct grid_operator *grid, const struct move *move, double weight,
                         struct field *to)
{
    const struct cell_move on_cells = cell_move_of(grid, move);
    const struct field *from = &grid->gates[move->gate];
    const int across = on_cells.points_a_side, down = grid->canvas.shown == 2 ? across : 1;
    for (size_t i = 0; weight > 0 && i < field_cells(from); i++) {
        const size_t row = i / from->width, column = i % from->width;
        if (column == 0 && caller_cancels())
            return;
        const double share = from->mass[i] * weight / (across * down);
        for (int k = 0; from->mass[i] > 0 && k < across * down; k++) {
            const int part_row = k / across, part_column = k % across;
            const struct point at =
                push_point(&on_cells, (struct point){{(double)column + (part_column + 0.5) / across,
                                                      (double)row + (part_row + 0.5) / down}});
            if (!(at.at[0] >= 0 && at.at[0] < to->width && at.at[1] >= 0 && at.at[1] < to->height))
                continue;
            double *cell = &to->mass[(size_t)at.at[1] * to->width + (size_t)at.at[0]];
            *cell = grid->on_sets ? 1 : *cell + share;
        }
    }
}

static double stretch_at(const struct cell_move *on_cells, struct point cell)
{
    const double nudge = 1e-4;
    const struct point image = push_point(on_cells, cell);
    struct affine derivative = {{{0}}};
    for (unsigned axis = 0; axis < on_cells->grid->canvas.shown; axis++) {
        struct point beside = cell;
        beside.at[axis] += nudge;
        beside = push_point(on_cells, beside);
        for (unsigned row = 0; row < on_cells->grid->canvas.shown; row++)
            derivative.m[row][axis] = (beside.at[row] - image.at[row]) / nudge;
    }
    return affine_norm(&derivative);
}

double operator_largest_stretch(const struct grid_operator *grid)
{
    double largest = 0;
    for (size_t m = 0; m < grid->recursion.first_move[grid->recursion.count]; m++) {
        const struct move *move = &grid->recursion.moves[m];
        const struct cell_move on_cells = cell_move_of(grid, move);
        const struct field *from = &grid->gates[move->gate];
        for (size_t i = 0; i < field_cells(from); i++) {
            const size_t row = i / from->width, column = i % from->width;
            const struct point centre = {{(double)column + 0.5, (double)row + 0.5}};
            if (from->mass[i] > 0)
                largest = fmax(largest, stretch_at(&on_cells, centre));
        }
    }
    return largest;
}

static void fill_gates(struct grid_operator *grid)
{
    const size_t cells = field_cells(grid->gates);
    for (size_t g = 0; g < grid->recursion.count; g++) {
        memset(grid->gates[g].mass, 0, cells * sizeof(double));
        for (size_t s = 0; s < grid->recursion.count; s++) {
            const double before = recursion_before(&grid->recursion, g, s);
            for (size_t i = 0; before > 0 && i < cells; i++)
                grid->gates[g].mass[i] += before * grid->states[s].mass[i];
        }
    }
}

double operator_apply(struct grid_operator *grid)
{
    const struct recursion *recursion = &grid->recursion;
    double change = 0;
    fill_gates(grid);
    grid->lost = 0;
    for (size_t s = 0; s < recursion->count; s++) {
        struct field next = field_like(&grid->states[s]);
        for (size_t m = recursion->first_move[s]; m < recursion->first_move[s + 1]; m++)
            push_forward(grid, &recursion->moves[m], recursion->moves[m].chance, &next);
        if (!grid->on_sets && recursion->mass[s] > 0)
            grid->lost = fmax(grid->lost, 1 - field_normalise(&next));
        for (size_t i = 0; i < field_cells(&next); i++)
            change += fabs(next.mass[i] - grid->states[s].mass[i]) * recursion->mass[s];
        free(grid->states[s].mass);
        grid->states[s] = next;
    }
    return change;
}

struct field operator_result(struct grid_operator *grid)
{
    struct field result = field_like(grid->states);
    fill_gates(grid);
    for (size_t r = 0; r < grid->recursion.root_count; r++) {
        const struct move *root = &grid->recursion.roots[r];
        push_forward(grid, root, root->chance * grid->scene->maps[root->map].opacity, &result);
    }
    if (!grid->on_sets)
        field_normalise(&result);
    return result;
}

/* The inverse of a map that takes the scene's line or plane to cells. */
static bool invert(const struct affine *map, unsigned dimension, struct affine *inverse)
{
    const double a = map->m[0][0], b = map->m[0][1], c = map->m[1][0],
                 d = dimension == 2 ? map->m[1][1] : 1, determinant = a * d - b * c;
    *inverse = (struct affine){{{d / determinant, -b / determinant},
                                {-c / determinant, dimension == 2 ? a / determinant : 0}}};
    for (int row = 0; row < 2; row++)
        inverse->m[row][SHIFT] =
            -inverse->m[row][0] * map->m[0][SHIFT] - inverse->m[row][1] * map->m[1][SHIFT];
    return isnormal(determinant);
}

/* The moves' chances do not depend on the maps, so the identity stands in for a curved one. */
static const char *find_recursion(struct grid_operator *grid, const struct survey *survey)
{
    struct scene straight = *survey->scene;
    straight.maps = ARENA_NEW(&grid->arena, struct map, straight.map_count);
    for (size_t m = 0; m < straight.map_count; m++) {
        struct map *map = &straight.maps[m];
        *map = survey->scene->maps[m];
        if (map->is_affine)
            continue;
        if (map->program.uniforms || map->members > 1 || straight.driver.holds)
            return "it has a family of maps, a map that draws random numbers, or holds of a map "
                   "that is not affine";
        map->affine = affine_identity(straight.dimension);
        map->is_affine = true;
    }
    return recursion_build(&grid->recursion, &straight, &survey->states, &grid->arena);
}

bool operator_open(struct grid_operator *grid, const struct survey *survey,
                   const struct canvas *canvas, bool on_sets, struct error *error)
{
    const struct scene *scene = survey->scene;
    const struct affine to_cells = canvas_map(canvas);
    const struct field model = {NULL, canvas->width, canvas->height, canvas_cell_side(canvas)};
    *grid = (struct grid_operator){.scene = scene,
                                   .canvas = *canvas,
                                   .on_sets = on_sets,
                                   .to_cells = affine_compose(&to_cells, &scene->camera.affine)};
    const char *obstacle = survey->cut_off ? survey->cut_off : find_recursion(grid, survey);
    if (scene->dimension != scene->shown || !scene->camera.is_affine ||
        !invert(&grid->to_cells, scene->dimension, &grid->from_cells))
        obstacle = "a point cannot be told from its pixel (it is in space, or has a plot or a "
                   "final map that loses it)";
    if (obstacle)
        return fail(error, STATUS_INPUT, "%s has no operator on the pixel grid, because %s",
                    scene->origin, obstacle);
    const size_t count = grid->recursion.count;
    if (field_cells(&model) * count > MOST_OPERATOR_CELLS)
        return fail(error, STATUS_INPUT,
                    "an operator takes at most %d cells over all states; lower --size",
                    MOST_OPERATOR_CELLS);
    /* Each state and each gate has a field, and a round makes one more. */
    const uint64_t bytes = (2 * count + 1) * field_cells(&model) * sizeof(double);
    if (!memory_check_room(bytes, error))
        return fail(error, STATUS_NO_MEMORY,
                    "there is no room for the operator's %u MiB in memory; lower --size",
                    (unsigned)DIVIDE_UP(bytes, 1 << 20));
    grid->states = ARENA_NEW(&grid->arena, struct field, count);
    grid->gates = ARENA_NEW(&grid->arena, struct field, count);
    for (size_t s = 0; s < count; s++) {
        grid->gates[s] = field_like(&model);
        grid->states[s] = field_like(&model);
        for (size_t i = 0; i < field_cells(&model); i++)
            grid->states[s].mass[i] = on_sets ? 1 : 1 / (double)field_cells(&model);
    }
    return true;
}

void operator_close(struct grid_operator *grid)
{
    for (size_t s = 0; grid->states && s < grid->recursion.count; s++) {
        free(grid->states[s].mass);
        free(grid->gates[s].mass);
    }
    arena_free(&grid->arena);
}
