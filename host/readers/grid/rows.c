#include "readers/grid/rows.h"

#include <string.h>

#include "readers/grid/summaries.h"

struct reading {
    const struct table *table;
    unsigned showing[NUMBER_FORMATS]; /* a line with a number that fits only that format, or 0 */
    bool has_warned;
};

static void find_number_formats(struct reading *reading)
{
    const struct table *table = reading->table;
    for (const struct csv_row *row = table->header + 1; row < table->end; row++) {
        struct arena scratch = {0};
        for (size_t k = 0; k < table->columns.count; k++) {
            const char *field = csv_field(row, table->columns.items[k].index);
            const bool point = number_in_format(field, DECIMAL_POINT, &scratch) != NULL;
            const bool comma = number_in_format(field, DECIMAL_COMMA, &scratch) != NULL;
            if (point != comma)
                reading->showing[point ? DECIMAL_POINT : DECIMAL_COMMA] = row->line;
        }
        arena_free(&scratch);
    }
}

/* Chooses a reading of a number like 2,500 or 2.500, by the other numbers of the file. */
static bool settle(struct reading *reading, const struct csv_row *row, const char *field,
                   const char *const readings[NUMBER_FORMATS], const char **value)
{
    const struct table *table = reading->table;
    const unsigned point = reading->showing[DECIMAL_POINT], comma = reading->showing[DECIMAL_COMMA];
    *value = readings[comma ? DECIMAL_COMMA : DECIMAL_POINT];
    if (point && comma)
        return refuse(table, row,
                      "%s could be %s or %s, since line %u has a decimal point and line %u a "
                      "decimal comma; use one of them throughout",
                      field, readings[DECIMAL_POINT], readings[DECIMAL_COMMA], point, comma);
    if (point || comma)
        return true;
    /*
     * No other number decides it. Spreadsheets separate fields by commas where the decimal mark is
     * a point, and by semicolons where it is a comma.
     */
    const bool has_columns = table->header->count > 1;
    if (strchr(field, ',') || (has_columns && table->csv.separator == ';'))
        return refuse(table, row,
                      "%s could be %s or %s, and no other number of the file tells which. Leave "
                      "out the thousands separator, or add a 0 to the decimals",
                      field, readings[DECIMAL_POINT], readings[DECIMAL_COMMA]);
    if (table->csv.separator != ',' && !reading->has_warned) {
        warnings_add(table->warnings, "%s:%u: the point in %s is taken as a decimal point",
                     table->origin, row->line, field);
        reading->has_warned = true;
    }
    return true;
}

/* Dates must be recognised, because 1/2/2024 and 2024-01-02 are also valid expressions. */
static bool is_date(const char *field)
{
    size_t lengths[3];
    char marks[3];
    for (size_t part = 0; part < 3; part++) {
        lengths[part] = strspn(field, "0123456789");
        marks[part] = field[lengths[part]];
        field += lengths[part] + (marks[part] != '\0');
    }
    return marks[0] && strchr("/-", marks[0]) && marks[1] == marks[0] && !marks[2] && lengths[0] &&
           lengths[1] && lengths[1] <= 2 && (lengths[0] == 4 || lengths[2] >= 2);
}

/*
 * A field that is not a number is passed to the scene as text. This refuses the ones it would
 * misread.
 */
static bool check_text(const struct table *table, const struct csv_row *row, const char *field)
{
    static const char NUMERIC[] = "0123456789., ";
    const char *magnitude = field + (*field == '-');
    if (*field == '(' && strcmp(field + 1 + strspn(field + 1, NUMERIC), ")") == 0)
        return refuse(table, row,
                      "%s could be negative or not; write it with a minus or without brackets",
                      field);
    if (is_date(field))
        return refuse(table, row, "%s looks like a date; has a spreadsheet changed it?", field);
    if (!magnitude[strspn(magnitude, NUMERIC)])
        return refuse(table, row,
                      "'%.60s' is no number, with a decimal point or with a decimal comma", field);
    return true;
}

/* In a comma-separated file 0,25 is two fields, and the 25 could be taken for a remark. */
static bool spills_into_remarks(const struct table *table, const struct csv_row *row,
                                const struct column *column)
{
    const char *field = csv_field(row, column->index);
    const size_t next = column->index + 1;
    const bool is_last = column + 1 == table->columns.items + table->columns.count;
    return table->csv.separator == ',' && is_last && csv_is_digits(field + (*field == '-')) &&
           csv_is_digits(csv_field(row, next)) && !table_column_is_counter(table, next);
}

static bool read_value(struct reading *reading, const struct csv_row *row,
                       const struct column *column, struct arena *arena, const char **value)
{
    const struct table *table = reading->table;
    const char *field = csv_field(row, column->index);
    field += *field == '\''; /* a spreadsheet's mark for text */
    if (!*field)
        return refuse(table, row, "this row has no value for '%s'", column->path);
    if (spills_into_remarks(table, row, column))
        return refuse(
            table, row,
            "%s,%s could be one number, or a number and a remark; write it with a decimal point",
            field, csv_field(row, column->index + 1));
    const char *const readings[NUMBER_FORMATS] = {number_in_format(field, DECIMAL_POINT, arena),
                                                  number_in_format(field, DECIMAL_COMMA, arena)};
    if (readings[0] && readings[1] && strcmp(readings[0], readings[1]) != 0)
        return settle(reading, row, field, readings, value);
    *value = readings[0] ? readings[0] : readings[1];
    if (*value)
        return true;
    *value = arena_format(arena, "%s", field);
    return check_text(table, row, field);
}

static bool fill_grid(struct reading *reading, struct grid *grid)
{
    const struct table *table = reading->table;
    const size_t rows = (size_t)(table->end - table->header - 1);
    if (!grid_multiply(grid, rows, table->error))
        return fail_within(table->error, "%s", table->origin);
    for (size_t k = 0; k < table->columns.count; k++) {
        const struct column *column = &table->columns.items[k];
        const char **values = grid_add_axis(grid, column->path, rows);
        for (size_t row = 0; row < rows; row++)
            if (!read_value(reading, table->header + 1 + row, column, &grid->arena, &values[row]))
                return false;
    }
    return true;
}

bool rows_read(struct grid *grid, const char *text, const char *origin,
               const struct document *scene, struct error *error)
{
    struct table table;
    struct reading reading = {&table};
    bool ok = table_find(&table, text, origin, scene, &grid->warnings, error);
    if (ok) {
        find_number_formats(&reading);
        ok = summaries_drop(&table, reading.showing[DECIMAL_COMMA] ? DECIMAL_COMMA : DECIMAL_POINT);
    }
    if (ok)
        ok = fill_grid(&reading, grid);
    table_free(&table);
    return ok;
}
