#include "readers/grid/summaries.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "readers/grid/statistic.h"

enum { MOST_WARNINGS = 10 };

struct cell {
    double value;     /* NaN unless it holds a number */
    double half_unit; /* of its last digit */
};

/* What is known of the numbers in one column of some rows. */
struct tally {
    size_t count, nonzero;
    double sum, least, greatest;
};

/* The rows that a summary may be about: the jobs since the last one, or all jobs before it. */
enum span { SPAN_BLOCK, SPAN_ALL, SPANS };

struct search {
    struct table *table;
    enum number_format format;
    struct cell *cells;           /* of the row in hand, one for each column of values */
    struct tally *tallies[SPANS]; /* likewise */
    size_t jobs[SPANS];
    const struct csv_row *last_job;
    size_t warnings;
};

/* Numbers */

static struct cell read_cell(const char *field, enum number_format format)
{
    struct arena scratch = {0};
    struct cell cell = {NAN};
    const char *number = number_in_format(field, format, &scratch);
    if (!number)
        number = number_in_format(field, format == DECIMAL_POINT ? DECIMAL_COMMA : DECIMAL_POINT,
                                  &scratch);
    if (number) {
        const char *point = strchr(number, '.'), *exponent = strpbrk(number, "eE");
        const double decimals = point ? (double)strspn(point + 1, "0123456789") : 0;
        cell.value = strtod(number, NULL);
        cell.half_unit = pow(10, (exponent ? strtod(exponent + 1, NULL) : 0) - decimals) / 2;
    }
    arena_free(&scratch);
    return cell;
}

static void read_cells(struct search *search, const struct csv_row *row)
{
    const struct table *table = search->table;
    for (size_t k = 0; k < table->columns.count; k++)
        search->cells[k] = read_cell(csv_field(row, table->columns.items[k].index), search->format);
}

static void tally_cells(struct search *search, enum span span)
{
    for (size_t k = 0; k < search->table->columns.count; k++) {
        struct tally *tally = &search->tallies[span][k];
        const double value = search->cells[k].value;
        if (isnan(value))
            continue;
        tally->least = tally->count ? fmin(tally->least, value) : value;
        tally->greatest = tally->count ? fmax(tally->greatest, value) : value;
        tally->sum += value;
        tally->nonzero += value != 0;
        tally->count++;
    }
    search->jobs[span]++;
}

static void clear_span(struct search *search, enum span span)
{
    memset(search->tallies[span], 0, search->table->columns.count * sizeof(struct tally));
    search->jobs[span] = 0;
}

/*
 * A spreadsheet saves its numbers as it shows them, rounded. A loose match allows for that in the
 * rows above too. A close one needs about two digits that agree.
 */
static bool is_about(struct cell cell, double wanted, bool loosely)
{
    const double allowed = loosely ? fmax(cell.half_unit, 0.01 * fabs(wanted))
                                   : fmin(cell.half_unit, 0.05 * fabs(wanted));
    return fabs(cell.value - wanted) <= allowed + 1e-12;
}

/* Loosely, a row of totals may have an average or a count in some of its columns. */
static bool cell_is(enum statistic statistic, struct cell cell, const struct tally *tally,
                    bool loosely)
{
    const double count = (double)tally->count, mean = tally->sum / count;
    switch (statistic) {
    case STATISTIC_TOTAL:
        return is_about(cell, tally->sum, loosely) ||
               (loosely && (is_about(cell, mean, false) || cell.value == count));
    case STATISTIC_MEAN:
        return is_about(cell, mean, loosely);
    case STATISTIC_LEAST:
        return cell.value == tally->least;
    case STATISTIC_GREATEST:
        return cell.value == tally->greatest;
    default:
        return false;
    }
}

/* Whether the row has numbers, and each is that statistic of its column. */
static bool row_is(const struct search *search, enum statistic statistic, enum span span,
                   bool loosely)
{
    size_t compared = 0;
    for (size_t k = 0; k < search->table->columns.count; k++) {
        const struct tally *tally = &search->tallies[span][k];
        if (isnan(search->cells[k].value) || !tally->count)
            continue;
        if (!cell_is(statistic, search->cells[k], tally, loosely))
            return false;
        compared++;
    }
    return compared > 0;
}

/* Labels */

struct labelling {
    struct label label;
    const char *text;
    bool lacks_value; /* a value is missing, or the label is in its place, so it could be no job */
};

/* In a column of values, "max(1, n)", a parameter called "total" and a map's name are values. */
static bool may_be_value(const struct search *search, size_t column, const char *field,
                         struct label label)
{
    const struct node *params = node_find(search->table->scene->root, "params");
    if (*field == '=') /* a formula that was saved in place of its result */
        return false;
    if (node_find(params, field) ||
        has_extension(search->table->columns.items[column].path, ".name"))
        return true;
    const bool is_column_of_words =
        search->jobs[SPAN_ALL] && !search->tallies[SPAN_ALL][column].count;
    return !label.is_whole && (is_column_of_words || strpbrk(field, "([{+-*/^"));
}

static struct labelling find_label(const struct search *search, const struct csv_row *row)
{
    const struct table *table = search->table;
    struct labelling found = {0};
    for (size_t index = 0, k = 0; index < MAX(row->count, table->header->count); index++) {
        const char *field = csv_field(row, index);
        const bool holds_values =
            k < table->columns.count && table->columns.items[k].index == index;
        struct label label = {0};
        if (!holds_values || isnan(search->cells[k].value))
            label = label_of(field);
        if (holds_values && label.statistic && may_be_value(search, k, field, label))
            label = (struct label){0};
        if (label.statistic && !found.label.is_whole) {
            found.label = label;
            found.text = field;
        }
        found.lacks_value |= holds_values && (label.statistic || !*field);
        k += holds_values;
    }
    return found;
}

/* Totals may stand above the rows that they are about, as in a pivot table. */
static bool totals_rows_below(struct search *search, const struct csv_row *first)
{
    for (const struct csv_row *row = first + 1; row < search->table->end; row++) {
        read_cells(search, row);
        if (!find_label(search, row).label.statistic)
            tally_cells(search, SPAN_BLOCK);
    }
    read_cells(search, first);
    const bool agrees =
        search->jobs[SPAN_BLOCK] > 1 && row_is(search, STATISTIC_TOTAL, SPAN_BLOCK, true);
    clear_span(search, SPAN_BLOCK);
    return agrees;
}

static bool is_statistic_of_a_span(const struct search *search, enum statistic statistic,
                                   bool loosely)
{
    return row_is(search, statistic, SPAN_BLOCK, loosely) ||
           row_is(search, statistic, SPAN_ALL, loosely);
}

static bool bears_out_label(struct search *search, const struct csv_row *row, struct label label)
{
    const bool follows_summary = search->jobs[SPAN_ALL] && !search->jobs[SPAN_BLOCK];
    if (label.is_whole && follows_summary)
        return true;
    if (label.statistic == STATISTIC_TOTAL && row == search->table->header + 1)
        return totals_rows_below(search, row);
    return is_statistic_of_a_span(search, label.statistic, label.is_whole);
}

/* Rows without a label */

/* Whether the job before it has a name or a number in its first column, and this row has none. */
static bool lacks_name(const struct search *search, const struct csv_row *row)
{
    return search->table->columns.items[0].index > 0 && !*csv_field(row, 0) &&
           *csv_field(search->last_job, 0);
}

/* Grids such as 1, 2, 3 and (0, 1), (1, 0), (1, 1) add up by chance, but not in two such columns.
 */
static bool is_beyond_chance(const struct search *search, enum span span)
{
    size_t telling = 0;
    for (size_t k = 0; k < search->table->columns.count; k++) {
        const struct tally *tally = &search->tallies[span][k];
        const double value = search->cells[k].value;
        telling += tally->nonzero >= 3 && tally->least < tally->greatest &&
                   (value < tally->least || value > tally->greatest);
    }
    return telling >= 2;
}

static bool has_varied(const struct search *search, enum span span)
{
    for (size_t k = 0; k < search->table->columns.count; k++)
        if (!isnan(search->cells[k].value) &&
            search->tallies[span][k].least < search->tallies[span][k].greatest)
            return true;
    return false;
}

/* Verdicts */

enum row_kind { IS_JOB, IS_SUMMARY, IS_REFUSED };

static void tell(struct search *search, const struct csv_row *row, const char *what,
                 const char *decision)
{
    if (search->warnings < MOST_WARNINGS)
        warnings_add(search->table->warnings, "%s:%u: %s; %s", search->table->origin, row->line,
                     what, decision);
    search->warnings++;
}

static enum row_kind keep_in_doubt(struct search *search, const struct csv_row *row,
                                   const char *doubt)
{
    tell(search, row, doubt, "it is taken for a job. If it is none, delete it");
    return IS_JOB;
}

static enum row_kind judge_by_numbers(struct search *search, const struct csv_row *row)
{
    for (enum span span = 0; span < SPANS; span++) {
        if (search->jobs[span] < 2 || !has_varied(search, span))
            continue;
        const bool is_total = row_is(search, STATISTIC_TOTAL, span, false);
        if (!is_total && !row_is(search, STATISTIC_MEAN, span, false))
            continue;
        const char *doubt = is_total ? "this row holds the totals of the rows above it"
                                     : "this row holds the averages of the rows above it";
        if (is_total && (lacks_name(search, row) || is_beyond_chance(search, span))) {
            (void)refuse(search->table, row, "%s. Delete it; or if it is a job, move it to the top",
                         doubt);
            return IS_REFUSED;
        }
        const bool is_last = row + 1 == search->table->end;
        const bool stands_apart = is_last || row[1].line > row->line + 1 || lacks_name(search, row);
        if (stands_apart)
            return keep_in_doubt(search, row, doubt);
    }
    return IS_JOB;
}

static enum row_kind judge(struct search *search, const struct csv_row *row)
{
    const struct labelling found = find_label(search, row);
    if (!found.label.statistic)
        return judge_by_numbers(search, row);
    struct arena *arena = &search->table->arena;
    const char *called = arena_format(arena, "the row '%s'", found.text);
    if ((found.lacks_value && found.label.is_whole) || *found.text == '=' ||
        bears_out_label(search, row, found.label)) {
        tell(search, row, arena_format(arena, "%s sums up other rows", called),
             "it is passed over. If it is a job, rename it");
        return IS_SUMMARY;
    }
    const bool ends_as_totals =
        found.label.statistic == STATISTIC_TOTAL && row + 1 == search->table->end;
    if (ends_as_totals && found.label.is_whole) {
        (void)refuse(search->table, row,
                     "%s is named like a row of totals, but does not add up. Delete it; or if it "
                     "is a job, rename it",
                     called);
        return IS_REFUSED;
    }
    if (ends_as_totals || found.label.is_whole ||
        is_statistic_of_a_span(search, found.label.statistic, true))
        return keep_in_doubt(
            search, row, arena_format(arena, "%s is named like a summary of other rows", called));
    return judge_by_numbers(search, row);
}

static bool keep_jobs(struct search *search)
{
    struct table *table = search->table;
    struct csv_row *kept = table->header + 1;
    for (const struct csv_row *row = kept; row < table->end; row++) {
        read_cells(search, row);
        const enum row_kind kind = judge(search, row);
        if (kind == IS_REFUSED)
            return false;
        if (kind == IS_SUMMARY) {
            clear_span(search, SPAN_BLOCK);
            continue;
        }
        tally_cells(search, SPAN_BLOCK);
        tally_cells(search, SPAN_ALL);
        *kept = *row;
        search->last_job = kept++;
    }
    table->end = kept;
    return search->last_job ? true
                            : refuse(table, table->header, "no row under this header is a job");
}

bool summaries_drop(struct table *table, enum number_format format)
{
    const size_t columns = table->columns.count;
    struct search search = {table, format, ARENA_NEW(&table->arena, struct cell, columns)};
    for (enum span span = 0; span < SPANS; span++)
        search.tallies[span] = ARENA_NEW(&table->arena, struct tally, columns);
    const bool ok = keep_jobs(&search);
    if (search.warnings > MOST_WARNINGS)
        warnings_add(table->warnings, "%s: %zu more rows are, or look like, summaries of others",
                     table->origin, search.warnings - MOST_WARNINGS);
    return ok;
}
