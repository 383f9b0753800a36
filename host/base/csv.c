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

/* Returns where the field ends, or NULL if its quote never closes. */
static const char *read_field(const char *at, char separator, struct text *field, unsigned *line)
{
    at += strspn(at, " ");
    for (bool quoted = *at == '"' && at++; *at && (quoted || (*at != separator && *at != '\n'));
         at++) {
        *line += *at == '\n';
        if (quoted && *at == '"' && at[1] != '"')
            quoted = false;
        else
            text_append(field, quoted && *at == '"' ? at++ : at, 1);
        if (quoted && !at[1])
            return NULL;
    }
    return at;
}

static const char *read_row(struct csv *csv, const char *at, unsigned *line)
{
    LIST(char *) fields = {0};
    const unsigned first_line = *line;
    size_t filled = 0;
    for (bool more = true; more; at += *at != 0) {
        struct text field = {0};
        at = read_field(at, csv->separator, &field, line);
        char *kept = trim(arena_format(&csv->arena, "%s", text_string(&field)));
        APPEND(fields, kept);
        filled = *kept ? fields.count : filled;
        more = at && *at == csv->separator;
        text_free(&field);
        if (!at)
            break;
    }
    arena_adopt(&csv->arena, (void *)fields.items);
    if (filled)
        APPEND(csv->rows, (struct csv_row){fields.items, filled, first_line});
    ++*line;
    return at;
}

bool csv_parse(struct csv *csv, const char *text, const char *origin, struct error *error)
{
    unsigned line = 1;
    *csv = (struct csv){.separator = ','};
    /* Excel may name its separator on a line of its own. */
    if (strncmp(text, "sep=", 4) == 0 && text[4] && text[5] == '\n') {
        csv->separator = text[4];
        text += 6;
        line++;
    } else {
        const char *found = text + strspn(text, "\n");
        found += strcspn(found, ",;\t\n");
        if (*found == ';' || *found == '\t')
            csv->separator = *found;
    }
    while (*text) {
        const unsigned start = line;
        if (!(text = read_row(csv, text, &line)))
            return fail(error, STATUS_INPUT, "%s:%u: a quote in this row is never closed", origin,
                        start);
    }
    return true;
}

void csv_free(struct csv *csv)
{
    free(csv->rows.items);
    arena_free(&csv->arena);
}
