#include "batch/grid.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/csv.h"

static bool multiply_jobs(struct grid *grid, size_t factor, struct error *error)
{
    if (factor > MOST_SWEEP_JOBS / grid_jobs(grid))
        return fail(error, STATUS_INPUT, "a sweep has at most %d jobs", MOST_SWEEP_JOBS);
    for (size_t k = 0; k < grid->axes.count; k++)
        grid->axes.items[k].period *= factor;
    grid->more_jobs = grid_jobs(grid) * factor - 1;
    return true;
}

static const char **add_axis(struct grid *grid, const char *name, size_t count, struct error *error)
{
    for (size_t k = 0; k < grid->axes.count; k++) {
        if (strcmp(grid->axes.items[k].name, name) == 0) {
            error_set(error, STATUS_INPUT, "the parameter '%s' is varied twice", name);
            return NULL;
        }
    }
    const struct axis axis = {arena_format(&grid->arena, "%s", name),
                              ARENA_NEW(&grid->arena, const char *, count), count, 1};
    APPEND(grid->axes, axis);
    return axis.values;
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
    const char **values =
        multiply_jobs(grid, steps, error) ? add_axis(grid, name, steps, error) : NULL;
    for (size_t k = 0; values && k < steps; k++) {
        /* Fourteen digits, so that the middle of -0.3:0.3 is 0 and its neighbour 0.1. */
        const double value = k ? from + (to - from) * (double)k / (count - 1) : from;
        values[k] =
            arena_format(&grid->arena, "%.14g",
                         k && k + 1 < steps && fabs(value) < 1e-14 * fabs(to - from) ? 0 : value);
    }
    return values != NULL;
}

static bool vary_over_list(struct grid *grid, const char *name, char *list, struct error *error)
{
    size_t count = 1;
    for (const char *at = list; *at; at++)
        count += *at == ',';
    const char **values =
        multiply_jobs(grid, count, error) ? add_axis(grid, name, count, error) : NULL;
    for (size_t k = 0; values && k < count; k++)
        if (!*(values[k] = trim(strsep(&list, ","))))
            return fail(error, STATUS_INPUT, "value %zu is empty", k + 1);
    return values != NULL;
}

bool grid_vary(struct grid *grid, const char *variation, struct error *error)
{
    char *values = arena_format(&grid->arena, "%s", variation), *name = trim(strsep(&values, "="));
    if (!values)
        return fail(error, STATUS_INPUT, "--vary %s: write NAME=FROM:TO:COUNT or NAME=A,B,C",
                    variation);
    return (strchr(values, ':') ? vary_over_range : vary_over_list)(grid, name, values, error) ||
           fail_within(error, "--vary %s", variation);
}

/* A spreadsheet that writes decimal commas either parts its fields otherwise, or quotes them. */
static const char *value_of_field(struct grid *grid, const char *field)
{
    char *value = arena_format(&grid->arena, "%s", field), *comma = strchr(value, ',');
    double number = 0;
    if (comma)
        *comma = '.';
    if (comma && !parse_number(value, &number))
        *comma = ',';
    return value;
}

/* To an accountant (0.4) is negative, and as an expression it is not. */
static bool is_bracketed_number(const char *field)
{
    return *field == '(' && field[1 + strspn(field + 1, "0123456789., ")] == ')' &&
           !strchr(field, ')')[1];
}

static bool is_blank_column(const struct csv *csv, size_t column)
{
    for (size_t k = 0; k < csv->rows.count; k++)
        if (column < csv->rows.items[k].count && *csv->rows.items[k].fields[column])
            return false;
    return true;
}

static bool add_column(struct grid *grid, const struct csv *csv, size_t column, const char *origin,
                       struct error *error)
{
    const struct csv_row *header = csv->rows.items;
    const char **values = add_axis(grid, header->fields[column], csv->rows.count - 1, error);
    for (size_t k = 1; values && k < csv->rows.count; k++) {
        const struct csv_row *row = &csv->rows.items[k];
        if (row->count > header->count)
            return fail(
                error, STATUS_INPUT,
                "%s:%u: this row has %zu values, and the header has %zu names (a decimal comma?)",
                origin, row->line, row->count, header->count);
        if (row->count <= column || !*row->fields[column])
            return fail(error, STATUS_INPUT, "%s:%u: this row has no value for '%s'", origin,
                        row->line, header->fields[column]);
        if (is_bracketed_number(row->fields[column]))
            return fail(
                error, STATUS_INPUT,
                "%s:%u: %s could be negative or not; write it with a minus or without brackets",
                origin, row->line, row->fields[column]);
        values[k - 1] = value_of_field(grid, row->fields[column]);
    }
    return values || fail_within(error, "%s:%u", origin, header->line);
}

bool grid_add_rows(struct grid *grid, const char *text, const char *origin, struct error *error)
{
    enum { MOST_COLUMNS = 1024 };
    struct csv csv;
    bool ok = csv_parse(&csv, text, origin, error);
    if (ok && (csv.rows.count < 2 || csv.rows.items->count > MOST_COLUMNS))
        ok = fail(
            error, STATUS_INPUT,
            "%s must have a header of up to %d parameter names, and under it a row for each job",
            origin, MOST_COLUMNS);
    ok = ok && multiply_jobs(grid, csv.rows.count - 1, error);
    for (size_t column = 0; ok && column < csv.rows.items->count; column++)
        ok = is_blank_column(&csv, column) || add_column(grid, &csv, column, origin, error);
    csv_free(&csv);
    return ok;
}

void grid_free(struct grid *grid)
{
    free(grid->axes.items);
    arena_free(&grid->arena);
}
