#include "engine/samplers/population/worths.h"

#include <stdlib.h>
#include <string.h>

#include "engine/samplers/population/tables.h"

enum { CELLS = GRID_SIDE * GRID_SIDE, SWEEPS = 3 };

#define DISCOUNT 0.7     /* of each later step, whose worth is less certain */
#define PRIOR_STEPS 4.0F /* a cell leans on the coarser grid as if that were so many steps */
#define FLOOR 0.04F      /* times the mean worth; it is added to all, so that no part is starved */

static double chance_in(const struct tables *tables, uint32_t table, size_t branch, size_t state)
{
    return float_from_bits(tables->words.items[table + guide_chance_place(tables, branch, state)]);
}

struct worths worths_make(const struct tables *tables)
{
    const struct scene *scene = tables->walked;
    const struct guiding *guiding = &tables->setup.guiding;
    const size_t branches = tables->branch_count;
    const struct worths worths = {tables, NEW(float, (scene->map_count * branches)),
                                  NEW(float, (CELLS * branches))};
    for (size_t m = 0; m < scene->map_count; m++) {
        const double stay = scene->driver.holds ? 1 - 1 / scene->driver.holds[m].law.mean : 0;
        for (size_t b = 0; b < branches; b++) {
            const size_t state = scene->maps[m].to;
            const double anew = chance_in(tables, guiding->chances, b, state),
                         held = chance_in(tables, guiding->held_chances, b, state);
            worths.chances[m * branches + b] =
                (float)(DISCOUNT * ((1 - stay) * anew * anew + stay * held * held));
        }
    }
    return worths;
}

void worths_free(struct worths *worths)
{
    free(worths->chances);
    free(worths->squares);
    *worths = (struct worths){0};
}

/* Sums for each cell of a square grid and each branch. */
struct grid {
    size_t side, branches;
    float *steps, *sums;
};

static struct grid grid_make(size_t side, size_t branches)
{
    const size_t count = side * side * branches;
    return (struct grid){side, branches, NEW(float, count), NEW(float, count)};
}

static void grid_free(struct grid *grid)
{
    free(grid->steps);
    free(grid->sums);
}

/* Where a cell's branches begin in the grid of half the side. */
static size_t place_in_coarser(const struct grid *grid, size_t x, size_t y)
{
    return (y / 2 * (grid->side / 2) + x / 2) * grid->branches;
}

static struct grid coarser(const struct grid *grid)
{
    const struct grid coarse = grid_make(grid->side / 2, grid->branches);
    for (size_t y = 0, k = 0; y < grid->side; y++) {
        for (size_t x = 0; x < grid->side; x++) {
            for (size_t b = 0, place = place_in_coarser(grid, x, y); b < grid->branches; b++, k++) {
                coarse.steps[place + b] += grid->steps[k];
                coarse.sums[place + b] += grid->sums[k];
            }
        }
    }
    return coarse;
}

/* Cells with few steps lean on the mean of the cell that holds them in the next coarser grid. */
static void find_means(const struct grid *grid, float *means)
{
    if (grid->side == 1) {
        for (size_t b = 0; b < grid->branches; b++)
            means[b] = (grid->sums[b] + 1) / (grid->steps[b] + 1);
        return;
    }
    struct grid coarse = coarser(grid);
    find_means(&coarse, coarse.sums);
    for (size_t y = 0, k = 0; y < grid->side; y++)
        for (size_t x = 0; x < grid->side; x++)
            for (size_t b = 0, place = place_in_coarser(grid, x, y); b < grid->branches; b++, k++)
                means[k] = (grid->sums[k] + PRIOR_STEPS * coarse.sums[place + b]) /
                           (grid->steps[k] + PRIOR_STEPS);
    grid_free(&coarse);
}

static float worth_of_hit(const struct worths *worths, const struct step *step,
                          const float *hit_worths)
{
    const uint32_t *factors =
        worths->tables->words.items + worths->tables->setup.guiding.hit_factors;
    float factor;
    memcpy(&factor, &factors[step->map], sizeof factor);
    return step->place == NOT_IN_VIEW ? 0 : hit_worths[step->place] * factor;
}

/* Only the steps' own hits, whose worths are scaled to a mean of 1 under the measure. */
static struct grid sum_hits(const struct worths *worths, const struct steps *steps,
                            const float *hit_worths)
{
    const struct grid grid = grid_make(GRID_SIDE, worths->tables->branch_count);
    const struct step *end = steps->items + steps->count;
    double sum = 0;
    for (size_t first = 0; first < steps->count; first += POPULATION) {
        const double emphasis = steps->emphasis[steps_stage(steps, first)];
        for (size_t k = first; k < first + POPULATION; k++)
            if (steps->items[k].place != NOT_IN_VIEW)
                sum += emphasis * steps->items[k].weight * hit_worths[steps->items[k].place];
    }
    const float scale = sum > 0 ? (float)((double)steps->count / sum) : 0;
    for (const struct step *step = steps->items; step < end; step++) {
        const size_t pair = step->from_cell * grid.branches + step->branch;
        const float worth = worth_of_hit(worths, step, hit_worths) * scale;
        grid.steps[pair]++;
        grid.sums[pair] += worth * worth;
    }
    return grid;
}

static void sweep(struct worths *worths, const struct steps *steps, const struct grid *hits)
{
    const size_t branches = hits->branches, bytes = CELLS * branches * sizeof(float);
    const struct grid all = {GRID_SIDE, branches, hits->steps,
                             memcpy(allocated(malloc(bytes)), hits->sums, bytes)};
    for (const struct step *step = steps->items; step < steps->items + steps->count; step++) {
        const float *chances = worths->chances + step->map * branches,
                    *squares = worths->squares + step->to_cell * branches;
        float later = 0;
        for (size_t b = 0; b < branches; b++)
            later += chances[b] * squares[b];
        all.sums[step->from_cell * branches + step->branch] += later;
    }
    find_means(&all, worths->squares);
    free(all.sums);
}

static uint8_t byte_of_worth(double worth)
{
    const uint32_t bits = bits_of_float((float)CLAMP(worth, 0x1p-16, 0x1.cp15));
    return (uint8_t)((bits + (1 << 19) - WORTH_BITS(0U)) >> 20);
}

/* The hits of a graph's vertex may weigh more than its walkers, which must then be lighter. */
static float floor_of_branch(const struct tables *tables, size_t branch)
{
    const uint32_t map =
        tables->words.items[tables->setup.guiding.branch_maps + branch * tables->maps_a_branch];
    return FLOOR * (float)fmax(guide_factor(tables, map), 1);
}

void worths_learn(struct worths *worths, const struct steps *steps, const float *hit_worths,
                  uint8_t *bytes)
{
    const size_t branches = worths->tables->branch_count,
                 cell_bytes = guide_cell_bytes(worths->tables);
    struct grid hits = sum_hits(worths, steps, hit_worths);
    for (int k = 0; k < SWEEPS; k++)
        sweep(worths, steps, &hits);
    grid_free(&hits);
    for (size_t b = 0; b < branches; b++) {
        const float floor = floor_of_branch(worths->tables, b);
        for (size_t cell = 0; cell < CELLS; cell++)
            bytes[cell * cell_bytes + b] =
                byte_of_worth(sqrtf(worths->squares[cell * branches + b]) + floor);
    }
}
