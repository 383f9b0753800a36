#include "base/text.h"

#include <ctype.h>
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

void text_append(struct text *text, const void *bytes, size_t length)
{
    text->data = reserve(text->data, &text->capacity, text->length + length + 1, 1);
    if (length)
        memcpy(text->data + text->length, bytes, length);
    text->length += length;
    text->data[text->length] = '\0';
}

void text_add(struct text *text, const char *string)
{
    text_append(text, string, strlen(string));
}

void text_printf(struct text *text, const char *format, ...)
{
    char *piece = NULL;
    va_list arguments;
    va_start(arguments, format);
    const int length = vasprintf(&piece, format, arguments);
    va_end(arguments);
    text_append(text, allocated(length < 0 ? NULL : piece), (size_t)length);
    free(piece);
}

void text_add_item(struct text *text, const char *item)
{
    text_printf(text, "%s%s", text->length ? ", " : "", item);
}

void text_add_markup(struct text *text, const char *string)
{
    for (; *string; string++) {
        if (strchr("<>&\"'", *string))
            text_printf(text, "&#%d;", *string);
        else
            text_append(text, string, 1);
    }
}

void text_add_shell_word(struct text *text, const char *string)
{
    text_add(text, "'");
    for (; *string; string++)
        text_append(text, *string == '\'' ? "'\\''" : string, *string == '\'' ? 4 : 1);
    text_add(text, "'");
}

const char *text_string(const struct text *text)
{
    return text->data ? text->data : "";
}

void text_free(struct text *text)
{
    free(text->data);
    *text = (struct text){0};
}

struct decimal decimal_of(double value)
{
    struct decimal decimal;
    for (int precision = 15; precision <= 17; precision++) {
        snprintf(decimal.digits, sizeof decimal.digits, "%.*g", precision, value);
        if (strtod(decimal.digits, NULL) == value)
            break;
    }
    return decimal;
}

bool parse_number(const char *string, double *value)
{
    char *end = NULL;
    *value = strtod(string, &end);
    return end != string && end[strspn(end, " \t\n")] == '\0' && isfinite(*value);
}

char *trim(char *string)
{
    while (isspace((unsigned char)*string))
        string++;
    for (size_t end = strlen(string); end && isspace((unsigned char)string[end - 1]); end--)
        string[end - 1] = '\0';
    return string;
}

bool is_among(const char *word, const char *const *words)
{
    while (*words && strcasecmp(word, *words) != 0)
        words++;
    return *words != NULL;
}

bool has_extension(const char *path, const char *extension)
{
    const char *dot = strrchr(path, '.');
    return dot && strcasecmp(dot, extension) == 0;
}

enum { LONGEST_WORD = 48 };

/* The edit distance: insertions, deletions, changes and swaps of neighbours. It ignores case. */
static size_t edit_distance(const char *a, size_t a_length, const char *b, size_t b_length)
{
    size_t cost[LONGEST_WORD + 1][LONGEST_WORD + 1] = {{0}};
    for (size_t i = 0; i <= a_length; i++) {
        for (size_t j = 0; j <= b_length; j++) {
            if (!i || !j) {
                cost[i][j] = i + j;
                continue;
            }
            const size_t change = strncasecmp(a + i - 1, b + j - 1, 1) != 0;
            cost[i][j] = MIN(cost[i - 1][j - 1] + change, MIN(cost[i - 1][j], cost[i][j - 1]) + 1);
            if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                cost[i][j] = MIN(cost[i][j], cost[i - 2][j - 2] + 1);
        }
    }
    return cost[a_length][b_length];
}

void speller_offer(struct speller *speller, const char *candidate)
{
    const size_t length = strlen(speller->word), other = strlen(candidate);
    if (length > LONGEST_WORD || other > LONGEST_WORD)
        return;
    const size_t distance = edit_distance(speller->word, length, candidate, other);
    if (distance <= (length + 1) / 3 && (!speller->best || distance < speller->distance)) {
        speller->best = candidate;
        speller->distance = distance;
    }
}

const char *speller_hint(struct speller *speller)
{
    if (!speller->best)
        return "";
    snprintf(speller->hint, sizeof speller->hint, " (did you mean '%s'?)", speller->best);
    return speller->hint;
}
