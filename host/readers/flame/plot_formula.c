#include "readers/flame/plot_formula.h"

#include <ctype.h>
#include <stdlib.h>
#include <string.h>

#include "base/text.h"

enum { MOST_QUOTIENTS = 32 };

static const char DIGITS[] = "0123456789";

/* Without its spaces, and with a question mark for each byte that no formula has. */
static struct text decoded(const char *hexadecimal)
{
    struct text text = {0};
    for (const char *pair = hexadecimal; *pair; pair += 2) {
        const int byte = (int)strtol((char[]){pair[0], pair[1], '\0'}, NULL, 16);
        if (!isspace(byte))
            text_printf(&text, "%c", byte > ' ' && byte <= '~' ? byte : '?');
    }
    return text;
}

/* The length of the whole number that the text begins with; 0 if there is none. */
static size_t whole_number(const char *at)
{
    const size_t length = strspn(at, DIGITS);
    return at[length] == '.' || isalpha((unsigned char)at[length]) ? 0 : length;
}

/*
 * Java works out a run like 2*5/4/2 in whole numbers. Adds it with each quotient truncated, and
 * returns its length; 0 if none begins here.
 */
static size_t add_whole_run(struct text *ours, const char *at)
{
    size_t ends[MOST_QUOTIENTS], count = 0, length = whole_number(at);
    while (length && count < MOST_QUOTIENTS && (at[length] == '*' || at[length] == '/') &&
           whole_number(at + length + 1)) {
        const bool divides = at[length] == '/';
        length += 1 + whole_number(at + length + 1);
        if (divides)
            ends[count++] = length;
    }
    for (size_t k = 0; k < count; k++)
        text_add(ours, "trunc(");
    size_t added = 0;
    for (size_t k = 0; k < count; added = ends[k++])
        text_printf(ours, "%.*s)", (int)(ends[k] - added), at + added);
    return added;
}

/* The sign in 1e-2 begins no term. */
static bool begins_term(const char *start, const char *at)
{
    const bool in_exponent = at - start > 2 && tolower((unsigned char)at[-2]) == 'e' &&
                             strchr("+-", at[-1]) && isdigit((unsigned char)at[-3]);
    return at == start || (strchr("(,+-", at[-1]) && !in_exponent);
}

const char *flame_plot_formula(const char *hexadecimal, struct arena *arena)
{
    const size_t digits = strspn(hexadecimal, "0123456789abcdefABCDEF");
    if (hexadecimal[digits] || digits % 2)
        return NULL;
    struct text java = decoded(hexadecimal), ours = {0};
    for (const char *start = text_string(&java), *at = start; *at;) {
        const size_t run = begins_term(start, at) ? add_whole_run(&ours, at) : 0;
        if (run) {
            at += run;
        } else if (strncmp(at, "Math.", strlen("Math.")) == 0) {
            at += strlen("Math.");
        } else {
            text_append(&ours, at++, 1);
        }
    }
    const char *formula = arena_format(arena, "%s", ours.length ? ours.data : "0");
    text_free(&java);
    text_free(&ours);
    return formula;
}
