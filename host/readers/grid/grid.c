#include "readers/grid/grid.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

bool grid_multiply(struct grid *grid, size_t factor, struct error *error)
{
    if (factor > MOST_SWEEP_JOBS / grid_jobs(grid))
        return fail(error, STATUS_INPUT, "a sweep has at most %d jobs", MOST_SWEEP_JOBS);
    for (size_t k = 0; k < grid->axes.count; k++)
        grid->axes.items[k].period *= factor;
    grid->more_jobs = grid_jobs(grid) * factor - 1;
    return true;
}

const char **grid_add_axis(struct grid *grid, const char *name, size_t count)
{
    const struct axis axis = {arena_format(&grid->arena, "%s", name),
                              ARENA_NEW(&grid->arena, const char *, count), count, 1};
    APPEND(grid->axes, axis);
    return axis.values;
}

/*
 * Rounding to 14 digits hides rounding errors: -0.3:0.3:7 gives exactly 0.1. A whole number that a
 * double holds exactly keeps all its digits, since it may be a seed.
 */
static const char *range_value(double value, struct arena *arena)
{
    const bool is_whole = value == floor(value) && fabs(value) < 0x1p53;
    return arena_format(arena, is_whole ? "%.0f" : "%.14g", value);
}

static bool vary_over_range(struct grid *grid, const char *name, char *range, struct error *error)
{
    const char *first = strsep(&range, ":"), *last = strsep(&range, ":");
    double from = 0, to = 0, count = 0;
    if (!range || !parse_number(first, &from) || !parse_number(last, &to) ||
        !parse_number(range, &count) || count < 1 || count != floor(count))
        return fail(error, STATUS_INPUT,
                    "a range is FROM:TO:COUNT, with decimal points and a whole COUNT");
    const size_t steps = (size_t)fmin(count, 2 * MOST_SWEEP_JOBS);
    if (!grid_multiply(grid, steps, error))
        return false;
    const char **values = grid_add_axis(grid, name, steps);
    for (size_t k = 0; k < steps; k++) {
        const double value = k ? from + (to - from) * (double)k / (count - 1) : from;
        const bool is_nearly_zero = k && k + 1 < steps && fabs(value) < 1e-14 * fabs(to - from);
        values[k] = range_value(is_nearly_zero ? 0 : value, &grid->arena);
    }
    return true;
}

/* The length of the text before its first `mark` that is outside all brackets. */
static size_t span_to(const char *text, char mark)
{
    size_t length = 0;
    for (long depth = 0; text[length] && (depth > 0 || text[length] != mark); length++)
        depth += (strchr("([{", text[length]) != NULL) - (strchr(")]}", text[length]) != NULL);
    return length;
}

static bool vary_over_list(struct grid *grid, const char *name, char *list, struct error *error)
{
    size_t count = 1;
    for (const char *at = list + span_to(list, ','); *at; at += 1 + span_to(at + 1, ','))
        count++;
    if (!grid_multiply(grid, count, error))
        return false;
    const char **values = grid_add_axis(grid, name, count);
    for (size_t k = 0; k < count; k++) {
        const size_t length = span_to(list, ',');
        list[length] = '\0';
        values[k] = trim(list);
        list += length + 1;
        if (!*values[k])
            return fail(error, STATUS_INPUT, "value %zu is empty", k + 1);
    }
    return true;
}

bool grid_vary(struct grid *grid, const char *variation, struct error *error)
{
    char *values = arena_format(&grid->arena, "%s", variation), *name = trim(strsep(&values, "="));
    if (!values)
        return fail(error, STATUS_INPUT, "--vary %s: write NAME=FROM:TO:COUNT or NAME=A,B,C",
                    variation);
    const bool is_range = values[span_to(values, ':')] == ':';
    const bool ok = is_range ? vary_over_range(grid, name, values, error)
                             : vary_over_list(grid, name, values, error);
    if (!ok)
        error_prefix(error, "--vary %s", variation);
    return ok;
}

void grid_free(struct grid *grid)
{
    free(grid->axes.items);
    warnings_free(&grid->warnings);
    arena_free(&grid->arena);
}
