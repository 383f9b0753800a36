#include "readers/files/ifs.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/affine.h"
#include "model/scene/scene.h"
#include "readers/scene/document.h"

static const char SEPARATORS[] = " \t,\f\v";

/* Where maps expand, walkers that stray this far start again, and the rest make the picture. */
static const char ESCAPE[] = "1e6";

static void blank_comments(char *text)
{
    for (char *at = text; (at = strchr(at, ';'));)
        for (; *at && *at != '\n'; at++)
            *at = ' ';
}

/* The last line before the brace that is not blank. */
static const char *find_heading(const char *from, const char *brace)
{
    const char *start = brace;
    while (start > from && isspace((unsigned char)start[-1]))
        start--;
    while (start > from && start[-1] != '\n')
        start--;
    return start;
}

static bool begins_with_row(const char *at)
{
    enum { SHORTEST_ROW = 6 };
    for (int count = 0; count < SHORTEST_ROW;) {
        at += strspn(at, " \t\n,");
        const size_t length = strspn(at, "0123456789+-.eE");
        const bool is_number = strspn(at, "+-.eE") < length && strchr(" \t\n,;}", at[length]);
        if (*at != ';' && !is_number)
            return false;
        count += *at != ';';
        at += *at == ';' ? strcspn(at, "\n") : length;
    }
    return true;
}

bool ifs_is(const char *text)
{
    for (const char *brace = strchr(text, '{'); brace; brace = strchr(brace + 1, '{'))
        if (begins_with_row(brace + 1))
            return true;
    return begins_with_row(text);
}

void ifs_find_entries(struct pack *pack, struct pack_text within)
{
    blank_comments(within.text);
    if (!strchr(within.text, '{') && strpbrk(within.text, "0123456789"))
        pack_add(pack, within, "", within.text, strlen(within.text));
    for (const char *from = within.text, *brace; (brace = strchr(from, '{'));) {
        const char *heading = find_heading(from, brace), *end = strchrnul(brace, '}');
        char *name =
            arena_adopt(&pack->arena, allocated(strndup(heading, (size_t)(brace - heading))));
        char *mark = strcasestr(name, "(3d)");
        if (mark)
            *mark = '\0';
        name = trim(name);
        if (strcasecmp(name, "comment") != 0)
            pack_add(pack, within, name, heading, (size_t)(end - heading));
        from = end + (*end != '\0');
    }
}

struct numbers {
    LIST(double) values;
    LIST(size_t) line_lengths; /* of the lines that have any */
};

/*
 * Commas may separate numbers. But if spaces alone make a whole row of the line, and it has a word
 * like 0,5 and no decimal point, then its commas are decimal ones.
 */
static bool has_decimal_commas(const char *line)
{
    size_t words = 0;
    bool between_digits = false;
    for (const char *at = line; *at; at++) {
        words += !isspace((unsigned char)*at) && (at == line || isspace((unsigned char)at[-1]));
        between_digits = between_digits || (isdigit((unsigned char)at[0]) && at[1] == ',' &&
                                            isdigit((unsigned char)at[2]));
    }
    return words >= 6 && between_digits && !strchr(line, '.');
}

static bool read_numbers(struct numbers *numbers, char *body, const struct document *document,
                         struct error *error)
{
    unsigned number = document->line;
    for (char *line; (line = strsep(&body, "\n")); number++) {
        const size_t before = numbers->values.count;
        if (has_decimal_commas(line))
            return fail(error, STATUS_INPUT,
                        "%s:%u: these numbers have decimal commas; write 0.5, not 0,5",
                        document->origin, number);
        for (char *word; (word = strsep(&line, SEPARATORS));) {
            double value = 0;
            if (*word && !parse_number(word, &value))
                return fail(error, STATUS_INPUT, "%s:%u: '%.40s' is no number", document->origin,
                            number, word);
            if (*word)
                APPEND(numbers->values, value);
        }
        if (numbers->values.count > before)
            APPEND(numbers->line_lengths, numbers->values.count - before);
    }
    return true;
}

static bool all_lines_between(const struct numbers *numbers, size_t least, size_t most)
{
    for (size_t i = 0; i < numbers->line_lengths.count; i++)
        if (numbers->line_lengths.items[i] < least || numbers->line_lengths.items[i] > most)
            return false;
    return true;
}

/*
 * Takes each line as a row if it can, and otherwise cuts all the numbers into rows. The count alone
 * is ambiguous: seven rows without p have as many numbers as six rows with it.
 */
static bool find_rows(struct numbers *numbers, unsigned dimension, struct error *error)
{
    const size_t width = dimension * (dimension + 1) + 1, total = numbers->values.count;
    if (!total)
        return fail(error, STATUS_INPUT, "it has no maps");
    if (all_lines_between(numbers, width - 1, width))
        return true;
    if (dimension == 3 && all_lines_between(numbers, 7, 7))
        return fail(
            error, STATUS_INPUT,
            "it is damaged: a (3D) entry has 13 numbers a row, and these rows are cut short at 7");
    if (total % width)
        return fail(error, STATUS_INPUT,
                    "it is damaged: its %zu numbers do not make rows of %zu, or of %zu without p",
                    total, width, width - 1);
    numbers->line_lengths.count = 0;
    while (numbers->line_lengths.count < total / width)
        APPEND(numbers->line_lengths, width);
    return true;
}

/* Returns whether it contracts. */
static bool add_affine(struct document *document, struct node *map, const double *row,
                       unsigned dimension)
{
    struct node *rows = node_add(document, map, "affine", NODE_LIST);
    struct affine affine = {{{0}}};
    for (unsigned r = 0; r < dimension; r++) {
        double numbers[AXES + 1];
        for (unsigned c = 0; c < dimension; c++)
            affine.m[r][c] = numbers[c] = row[r * dimension + c];
        numbers[dimension] = row[dimension * dimension + r];
        node_add_numbers(document, rows, NULL, numbers, dimension + 1);
    }
    return affine_norm(&affine) < 1;
}

/* Fractint takes the first map whose running sum reaches the draw, or else the last map. */
static void add_maps(struct document *document, const struct numbers *numbers, unsigned dimension,
                     const char *name)
{
    const size_t p_column = (size_t)dimension * (dimension + 1),
                 count = numbers->line_lengths.count;
    const bool has_odds = !all_lines_between(numbers, p_column, p_column);
    struct node *maps = node_add(document, document->root, "maps", NODE_LIST);
    const double *row = numbers->values.items;
    double sum = 0, taken = 0, changed = 0;
    bool contracts = true;
    for (size_t m = 0; m < count; row += numbers->line_lengths.items[m++]) {
        struct node *map = node_add(document, maps, NULL, NODE_MAPPING);
        const double given = numbers->line_lengths.items[m] > p_column ? row[p_column] : 0;
        sum += given;
        const double reached = m + 1 < count ? CLAMP(sum, taken, 1) : 1, chance = reached - taken;
        if (has_odds)
            node_add_number(document, map, "p",
                            fabs(chance - given) < 1e-12 ? fabs(given)
                                                         : round(chance * 1e12) / 1e12);
        changed = fmax(changed, fabs(chance - given));
        taken = reached;
        contracts = add_affine(document, map, row, dimension) && contracts;
    }
    if (has_odds && changed > 0.005)
        warnings_add(
            &document->warnings,
            "%s:%u: the p of '%s' sum to %g or include a negative one; they are drawn as Fractint "
            "draws them, and the last map gets what is left",
            document->origin, document->line, name, sum);
    if (!contracts)
        document_set(document, "walk", "escape", ESCAPE);
}

bool ifs_read(struct document *document, const struct pack_entry *entry, struct error *error)
{
    char *text = allocated(strndup(entry->start, entry->length)), *brace = strchr(text, '{');
    struct numbers numbers = {0};
    for (const char *at = text; brace && at < brace; at++)
        document->line += *at == '\n';
    if (brace)
        *brace = '\0';
    const unsigned dimension = brace && strcasestr(text, "(3d)") ? 3 : 2;
    bool ok = read_numbers(&numbers, brace ? brace + 1 : text, document, error);
    if (ok && !find_rows(&numbers, dimension, error))
        ok = fail_within(error, "%s:%u: entry '%s'", document->origin, entry->line, entry->name);
    if (ok) {
        node_add(document, NULL, NULL, NODE_MAPPING);
        node_add_number(document, document->root, "version", SCENE_VERSION);
        if (*entry->name)
            node_add_text(document, document->root, "name", entry->name);
        add_maps(document, &numbers, dimension, entry->name);
    }
    free(numbers.values.items);
    free(numbers.line_lengths.items);
    free(text);
    return ok;
}
