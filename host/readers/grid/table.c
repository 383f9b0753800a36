#include "readers/grid/table.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/number_format.h"
#include "model/expr/build.h"
#include "readers/grid/statistic.h"
#include "readers/scene/path.h"

enum { MOST_COLUMNS = 1024, MOST_TITLE_ROWS = 64 };

/* Columns with these names are for people, unless the scene has a parameter of that name. */
#define REMARK_NAMES                                                                               \
    WORDS("remark", "remarks", "note", "notes", "comment", "comments", "description", "label",     \
          "name", "title", "date")
#define COUNTER_NAMES WORDS("#", "id", "index", "job", "no", "no.", "nr", "nr.", "row", "run")

/* Finding the header */

/* NumPy writes "# " before a header. */
static const char *column_name(const struct csv_row *row, size_t column)
{
    const char *name = csv_field(row, column);
    return column == 0 && name[0] == '#' && name[1] ? name + 1 + strspn(name + 1, " ") : name;
}

static bool is_number(struct table *table, const char *text)
{
    return number_in_format(text, DECIMAL_POINT, &table->arena) ||
           number_in_format(text, DECIMAL_COMMA, &table->arena);
}

/* Whether a field is what a key at the top of the scene takes: mostly a list or a mapping. */
static bool suits_top_key(struct table *table, const char *key, const char *field)
{
    if (is_among(key, WORDS("dialect", "preserve_depth")))
        return true;
    return *field == '[' || *field == '{' || (strcmp(key, "start") == 0 && is_number(table, field));
}

/*
 * The parameter or the path that a column's name stands for, or NULL. The keys at the top of a
 * scene are common words, like "image" and "start", so one counts only if a row before `end` suits
 * it.
 */
static const char *path_named(struct table *table, const struct csv_row *header,
                              const struct csv_row *end, size_t column)
{
    const char *name = column_name(header, column);
    if (!isalpha((unsigned char)*name) && *name != '_')
        return NULL;
    const char *path = path_spelling(table->scene, name, &table->arena, NULL);
    if (!path || strchr(path, '.') || node_find(node_find(table->scene->root, "params"), path))
        return path;
    for (const struct csv_row *row = header + 1; row < end; row++)
        if (!is_among(path, REMARK_NAMES) && suits_top_key(table, path, csv_field(row, column)))
            return path;
    return NULL;
}

/* How well a row would do as the header. */
struct candidate {
    char separator;
    size_t row;
    size_t known; /* names that the scene has */
    size_t width; /* 0 unless a row with a number comes next */
};

static struct candidate judge_row(struct table *table, const struct csv *csv, size_t index)
{
    const struct csv_row *row = &csv->rows.items[index];
    struct candidate candidate = {csv->separator, index};
    for (size_t column = 0; column < MIN(row->count, MOST_COLUMNS); column++) {
        candidate.known +=
            path_named(table, row, csv->rows.items + csv->rows.count, column) != NULL;
        if (index + 1 < csv->rows.count && is_number(table, csv_field(row + 1, column)))
            candidate.width = row->count;
    }
    return candidate;
}

/*
 * The row with more known names wins. Ties are broken too, so that if no name is known, the error
 * can still point at the likeliest header.
 */
static bool is_better(const struct candidate *a, const struct candidate *b)
{
    if (a->known != b->known)
        return a->known > b->known;
    if (a->separator == b->separator)
        return a->width && !b->width;
    return a->row <= b->row ? a->width > b->width : !b->width && a->width;
}

/*
 * Tries each separator on the top rows, and picks the pair that shows the most known names. The
 * comma comes last and so loses ties: in a file of one column, "0,5" is a number.
 */
static struct candidate find_header(struct table *table, const char *text)
{
    const char declared[] = {csv_declared_separator(text), '\0'};
    const char *separators = *declared ? declared : ";\t|,";
    struct candidate best = {*separators};
    for (; *separators; separators++) {
        struct csv top;
        struct error ignored; /* the rows before a bad quote may still hold the header */
        csv_parse(&top, text, table->origin, *separators, MOST_TITLE_ROWS + 2, &ignored);
        for (size_t row = 0; row < MIN(top.rows.count, MOST_TITLE_ROWS + 1); row++) {
            const struct candidate candidate = judge_row(table, &top, row);
            if (is_better(&candidate, &best))
                best = candidate;
        }
        csv_free(&top);
    }
    return best;
}

static bool rows_are_equal(const struct csv_row *a, const struct csv_row *b)
{
    for (size_t column = 0; column < MAX(a->count, b->count); column++)
        if (strcmp(csv_field(a, column), csv_field(b, column)) != 0)
            return false;
    return true;
}

/* Drops repeats of the header, as concatenated files have, and comment rows. */
static void drop_idle_rows(struct table *table, size_t header)
{
    struct csv_row *rows = table->csv.rows.items;
    size_t kept = header + 1;
    for (size_t k = kept; k < table->csv.rows.count; k++)
        if (!rows_are_equal(&rows[k], &rows[header]) && strncmp(rows[k].fields[0], "# ", 2) != 0)
            rows[kept++] = rows[k];
    table->header = &rows[header];
    table->end = &rows[kept];
}

static bool read_table(struct table *table, const char *text)
{
    const struct candidate header = find_header(table, text);
    if (!csv_parse(&table->csv, text, table->origin, header.separator, SIZE_MAX, table->error))
        return false;
    if (table->csv.rows.count)
        drop_idle_rows(table, header.row);
    if (!table->header || table->header + 1 == table->end || table->header->count > MOST_COLUMNS)
        return fail(
            table->error, STATUS_INPUT,
            "%s must have a header of up to %d parameter names, and under it a row for each job",
            table->origin, MOST_COLUMNS);
    return true;
}

/* Telling values from remarks */

static bool is_constant_expression(const char *text)
{
    struct expr_graph graph;
    struct expr_scope scope = {0};
    struct expr_value value;
    struct error ignored;
    expr_graph_init(&graph);
    const bool parsed = expr_read(&graph, &scope, text, &value, &ignored);
    expr_graph_free(&graph);
    expr_scope_free(&scope);
    return parsed;
}

struct column_contents {
    size_t numbers, words;
    const struct csv_row *first_number;
    bool counts_rows; /* it is 0, 1, 2, ... */
};

static struct column_contents look_through_column(struct table *table, size_t column)
{
    struct column_contents contents = {.counts_rows = true};
    const bool nameless = !*csv_field(table->header, column);
    for (const struct csv_row *row = table->header + 1; row < table->end; row++) {
        const char *field = csv_field(row, column);
        const bool cut_off = nameless && isdigit((unsigned char)*field); /* as in 0,5*pi */
        const bool number =
            cut_off || is_number(table, field) || (*field && is_constant_expression(field));
        contents.numbers += number;
        contents.words += *field && !number;
        const bool is_label =
            label_of(field).statistic != STATISTIC_NONE; /* as of pandas' totals */
        contents.counts_rows &= is_label || (csv_is_digits(field) &&
                                             strtol(field, NULL, 10) == row - table->header - 1);
        if (number && !contents.first_number)
            contents.first_number = row;
    }
    return contents;
}

/* A column with no name may hold remarks, or the row numbers that pandas writes. */
static bool check_nameless(struct table *table, size_t column)
{
    const struct column_contents contents = look_through_column(table, column);
    if (!contents.numbers || (column == 0 && contents.counts_rows))
        return true;
    return refuse(table, contents.first_number,
                  "'%.60s' stands in column %zu, which has no name (a decimal comma?)",
                  csv_field(contents.first_number, column), column + 1);
}

/*
 * Decides whether a column with an unknown name holds remarks. If it holds mostly numbers, or its
 * name is close to a known one, it is taken for a misspelt parameter and refused.
 */
static bool check_unknown(struct table *table, size_t column, const char *name)
{
    const struct node *params = node_find(table->scene->root, "params");
    if (is_among(name, REMARK_NAMES) || is_among(name, COUNTER_NAMES))
        return true;
    struct speller speller = {.word = name};
    for (const struct node *node = params ? params->first : NULL; node; node = node->next)
        speller_offer(&speller, node->key);
    const struct column_contents contents = look_through_column(table, column);
    const bool looks_like_path =
        strchr(name, '.') && !strchr(name, ' ') && name[strlen(name) - 1] != '.';
    if (contents.numbers <= contents.words && !speller.best && !looks_like_path &&
        !path_nearest(table->scene, name, &table->arena)) {
        warnings_add(table->warnings,
                     "%s:%u: '%.60s' is no parameter, so its column is taken for remarks",
                     table->origin, table->header->line, name);
        return true;
    }
    if (path_spelling(table->scene, name, &table->arena, table->error))
        error_set(table->error, STATUS_INPUT,
                  "give all of '%s' in brackets, or the path of one value in it", name);
    const struct error cause = *table->error;
    return refuse(table, table->header,
                  "%s. To have a column passed over, call it 'remarks' or 'id'", cause.message);
}

static bool sort_columns(struct table *table)
{
    size_t width = 0;
    for (const struct csv_row *row = table->header; row < table->end; row++) {
        if (row->count > MOST_COLUMNS)
            return refuse(table, row, "this row has more than %d values", MOST_COLUMNS);
        width = MAX(width, row->count);
    }
    for (size_t column = 0; column < width; column++) {
        const char *name = column_name(table->header, column),
                   *path = path_named(table, table->header, table->end, column);
        if (path)
            APPEND(table->columns, (struct column){column, path});
        else if (!(*name ? check_unknown(table, column, name) : check_nameless(table, column)))
            return false;
    }
    if (!table->columns.count)
        return refuse(table, table->header, "the header names no parameter of the scene");
    return true;
}

/* Files that hold two tables */

static bool has_only_numbers(struct table *table, const struct csv_row *row)
{
    for (size_t column = 0; column < row->count; column++)
        if (!is_number(table, csv_field(row, column)))
            return false;
    return true;
}

/* Whether a row above the header begins a table of its own, which must not pass for a title. */
static bool heads_earlier_table(struct table *table, const struct csv_row *row)
{
    return row + 1 < table->header && has_only_numbers(table, row + 1) &&
           path_named(table, row, table->header, 0);
}

/* Whether a row below the header has the same names in another order. */
static bool heads_later_table(const struct table *table, const struct csv_row *row)
{
    for (size_t k = 0; k < table->columns.count; k++) {
        const char *name = column_name(table->header, table->columns.items[k].index);
        size_t column = 0;
        while (column < row->count && strcasecmp(column_name(row, column), name) != 0)
            column++;
        if (column == row->count)
            return false;
    }
    return true;
}

static bool check_one_table(struct table *table)
{
    for (const struct csv_row *row = table->csv.rows.items; row < table->end; row++)
        if (row < table->header ? heads_earlier_table(table, row)
                                : row > table->header && heads_later_table(table, row))
            return refuse(table, row,
                          "this header differs from the one in line %u; give all rows the same "
                          "columns in the same order",
                          table->header->line);
    return true;
}

bool table_find(struct table *table, const char *text, const char *origin,
                const struct document *scene, struct warnings *warnings, struct error *error)
{
    *table = (struct table){.origin = origin, .scene = scene, .warnings = warnings, .error = error};
    if (!read_table(table, text))
        return false;
    if (!sort_columns(table))
        return false;
    return check_one_table(table);
}

void table_free(struct table *table)
{
    free(table->columns.items);
    csv_free(&table->csv);
    arena_free(&table->arena);
}

bool table_column_is_counter(const struct table *table, size_t column)
{
    return is_among(column_name(table->header, column), COUNTER_NAMES);
}
