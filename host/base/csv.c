#include "base/csv.h"

#include <stdlib.h>
#include <string.h>

void csv_add(struct text *out, const char *field, bool first)
{
    double number = 0;
    const bool formula = *field && strchr("=+-@\t\r", *field) && !parse_number(field, &number);
    const bool quoted = formula || strpbrk(field, ",\"\n\r");
    text_printf(out, "%s%s%s", first ? "" : ",", quoted ? "\"" : "", formula ? "'" : "");
    for (; *field; field++)
        text_append(out, *field == '"' ? "\"\"" : field, *field == '"' ? 2 : 1);
    text_add(out, quoted ? "\"" : "");
}

void csv_add_json(struct text *out, const json_t *value, bool first)
{
    csv_add(out, json_is_string(value) ? json_string_value(value) : "", first);
    if (json_is_integer(value))
        text_printf(out, "%lld", json_integer_value(value));
    if (json_is_real(value))
        text_printf(out, "%.9g", json_real_value(value));
}

/* Returns what follows the closing quote, or NULL if there is none. Two quotes stand for one. */
static const char *read_quoted(const char *at, struct text *field, unsigned *line)
{
    for (; *at; at++) {
        if (*at == '"' && at[1] != '"')
            return at + 1;
        *line += *at == '\n';
        text_append(field, at, 1);
        at += *at == '"';
    }
    return NULL;
}

/* Returns where the field ends, or NULL if its quote never closes. */
static const char *read_field(const char *at, char separator, struct text *field, unsigned *line)
{
    at += strspn(at, " ");
    /* ="0.10" is how a program keeps a spreadsheet from reformatting a value. */
    at += at[0] == '=' && at[1] == '"';
    if (*at == '"')
        at = read_quoted(at + 1, field, line);
    if (!at)
        return NULL;
    const size_t length = strcspn(at, (const char[]){'\n', separator, '\0'});
    text_append(field, at, length);
    return at + length;
}

/* Returns where the next row starts, or NULL if a quote never closes. */
static const char *read_row(struct csv *csv, const char *at, unsigned *line)
{
    LIST(char *) fields = {0};
    const unsigned first_line = *line;
    size_t filled = 0;
    for (bool more = true; more;) {
        struct text field = {0};
        at = read_field(at, csv->separator, &field, line);
        char *kept = trim(arena_format(&csv->arena, "%s", text_string(&field)));
        text_free(&field);
        APPEND(fields, kept);
        filled = *kept ? fields.count : filled;
        more = at && *at == csv->separator;
        if (at && *at)
            at++;
    }
    arena_adopt(&csv->arena, (void *)fields.items);
    if (filled)
        APPEND(csv->rows, (struct csv_row){fields.items, filled, first_line});
    ++*line;
    return at;
}

char csv_declared_separator(const char *text)
{
    const bool declared = strncasecmp(text, "sep=", 4) == 0 && text[4] && text[5] == '\n';
    return (char)(declared ? text[4] : '\0');
}

bool csv_parse(struct csv *csv, const char *text, const char *origin, char separator,
               size_t most_rows, struct error *error)
{
    unsigned line = 1;
    *csv = (struct csv){.separator = separator};
    if (csv_declared_separator(text)) {
        text += strlen("sep=;\n");
        line++;
    }
    while (*text && csv->rows.count < most_rows) {
        const unsigned start = line;
        text = read_row(csv, text, &line);
        if (!text)
            return fail(error, STATUS_INPUT, "%s:%u: a quote in this row is never closed", origin,
                        start);
    }
    return true;
}

bool csv_is_digits(const char *field)
{
    return *field && !field[strspn(field, "0123456789")];
}

void csv_free(struct csv *csv)
{
    free(csv->rows.items);
    arena_free(&csv->arena);
}
