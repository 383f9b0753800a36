/* The jobs of a sweep: each gives a value to each of some parameters or paths. */
#pragma once

#include "base/memory.h"
#include "base/warnings.h"

enum { MOST_SWEEP_JOBS = 1000000 };

/* One varied parameter. Job j takes values[j / period % count]. The last axis changes fastest. */
struct axis {
    const char *name; /* a parameter or a path: see readers/scene/path.h */
    const char **values;
    size_t count, period;
};

/* Empty when zeroed, which is one job with no parameters. */
struct grid {
    struct arena arena;
    LIST(struct axis) axes;
    size_t more_jobs;         /* the number of jobs minus 1 */
    struct warnings warnings; /* from reading its rows */
};

/*
 * Adds an axis from text like "eps=-0.4:0.4:9" or "eps=0.1,0.2". This multiplies the jobs by the
 * number of its values.
 */
bool grid_vary(struct grid *grid, const char *variation, struct error *error);

/*
 * The two steps of `grid_vary`: multiply the jobs, and then add an axis, whose values the caller
 * fills in. Several axes that are added after one multiplication change together, as the columns of
 * a CSV do.
 */
bool grid_multiply(struct grid *grid, size_t factor, struct error *error);
const char **grid_add_axis(struct grid *grid, const char *name, size_t count);
void grid_free(struct grid *grid);

static inline size_t grid_jobs(const struct grid *grid)
{
    return grid->more_jobs + 1;
}

static inline const char *axis_value(const struct axis *axis, size_t job)
{
    return axis->values[job / axis->period % axis->count];
}
