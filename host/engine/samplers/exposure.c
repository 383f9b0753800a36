#include "engine/samplers/exposure.h"

#include <math.h>
#include <stdlib.h>

#include "base/sort.h"
#include "engine/samplers/focused/tree.h"

enum { GRID = 128, GRID_CELLS = GRID * GRID, ENOUGH_HITS = 8000, POINTS_OF_COPIES = 1 << 16 };

static bool deposit(double *grid, double x, double y, double mass)
{
    if (!(x >= 0 && x < GRID && y >= 0 && y < GRID) || mass == 0)
        return false;
    grid[(size_t)y * GRID + (size_t)x] += mass;
    return true;
}

static size_t bin_pilot(const struct survey *survey, const struct canvas *canvas, double *grid)
{
    const struct affine to_cells = canvas_map(canvas);
    const struct pilot *pilot = &survey->pilot;
    struct random random = {0};
    size_t hits = 0;
    struct point *seen = NEW(struct point, pilot->count + 1);
    for (size_t i = 0; i < pilot->count; i++)
        seen[i] = pilot->points[i].point;
    camera_apply(survey->scene, seen, pilot->count, &random);
    for (size_t i = 0; i < pilot->count; i++) {
        const struct point cell = affine_apply(&to_cells, seen[i]);
        hits += deposit(grid, cell.at[0], cell.at[1],
                        survey->scene->maps[pilot->points[i].map].opacity / (double)pilot->count);
    }
    free(seen);
    return hits;
}

/*
 * In a deep zoom hardly a point of the pilot is in view, so they are mapped into it by a small
 * tree.
 */
static void bin_copies(const struct survey *survey, const struct canvas *canvas, double *grid)
{
    const struct tree tree = tree_grow(survey, canvas, TREE_BY_MASS);
    size_t next = 0;
    for (size_t cell = 0; tree.count && cell < GRID_CELLS; cell++)
        grid[cell] = 0;
    for (size_t c = 0; c < tree.count; c++) {
        const struct copy *copy = &tree.copies[c];
        const double points = ceil(POINTS_OF_COPIES * copy->mass / tree.mass);
        for (size_t k = 0; k < (size_t)points; k++) {
            const double *at = survey->pilot.points[next++ % survey->pilot.count].point.at;
            double cell[2];
            for (int r = 0; r < 2; r++)
                cell[r] = copy->row[r][0] * at[0] + copy->row[r][1] * at[1] +
                          copy->row[r][2] * at[2] + copy->row[r][SHIFT];
            deposit(grid, cell[0], cell[1], copy->mass / points);
        }
    }
    free(tree.copies);
}

/* Sorts them in rising order. Most are empty, and those need only be moved to the front. */
static void sort_cells(double *grid)
{
    size_t first = GRID_CELLS;
    for (size_t cell = GRID_CELLS; cell--;) {
        const double mass = grid[cell];
        grid[cell] = 0;
        if (mass != 0)
            grid[--first] = mass;
    }
    sort_numbers(grid + first, GRID_CELLS - first);
}

/* The mass of a cell such that this share of all the mass lies in lighter ones. */
static double mass_quantile(const double *sorted, double share)
{
    double total = 0, below = 0;
    for (size_t cell = 0; cell < GRID_CELLS; cell++)
        total += sorted[cell];
    size_t cell = 0;
    while (cell + 1 < GRID_CELLS && (below += sorted[cell]) <= share * total)
        cell++;
    return sorted[cell];
}

static struct exposure exposure_of_pilot(const struct survey *survey)
{
    const struct canvas canvas = canvas_fit(&survey->view, 2, GRID, GRID);
    const double area = canvas_cell_side(&canvas) * canvas_cell_side(&canvas);
    double *grid = NEW(double, GRID_CELLS);
    if (bin_pilot(survey, &canvas, grid) < ENOUGH_HITS && !survey_obstacle_to_focus(survey))
        bin_copies(survey, &canvas, grid);
    sort_cells(grid);
    const double thin = fmax(mass_quantile(grid, 0.2), 1e-300),
                 thick = fmax(mass_quantile(grid, 0.8), thin);
    const bool seen = grid[GRID_CELLS - 1] > 0;
    free(grid);
    /* A picture's finer cells show higher peaks of density, so full light is well above `thick`. */
    const double knee = seen ? thin / 3 : 1e-6, full = seen ? 2.5 * thick : 1e-3;
    return (struct exposure){1 / log1p(full / knee), knee / area};
}

/*
 * The pilot's random error moves the exposure by about a 255th, which is as much as the grain of a
 * clean picture. So guided sampling always takes the exposure of seed 0. The other samplers use the
 * scene's own seed, since their pictures must stay as they were released.
 */
struct exposure exposure_find(const struct survey *survey)
{
    const struct scene *scene = survey->scene;
    if (scene->look.brightness > 0 || scene->shown == 1)
        return (struct exposure){scene->look.brightness, scene->look.knee};
    if (scene->sampling != SAMPLING_GUIDED || scene->seed == 0)
        return exposure_of_pilot(survey);
    struct arena arena = {0};
    struct scene unseeded = *scene;
    struct survey again = *survey;
    unseeded.seed = 0;
    again.pilot = pilot_run_for_plan(&unseeded, &survey->states, PILOT_POINTS, &arena);
    const struct exposure exposure = exposure_of_pilot(again.pilot.count ? &again : survey);
    arena_free(&arena);
    return exposure;
}

struct exposure exposure_of_set(double cells, double side)
{
    return (struct exposure){1 / M_LN2, 1 / (fmax(cells, 1e-9) * side * side)};
}
