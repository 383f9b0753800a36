/* A growing string, and small things that are done with strings. */
#pragma once

#include <stddef.h>

#include "base/error.h"

/* Empty when zeroed. It may hold any bytes, and a NUL always follows them. */
struct text {
    char *data;
    size_t length, capacity;
};

void text_append(struct text *text, const void *bytes, size_t length);
void text_add(struct text *text, const char *string);
void text_printf(struct text *text, const char *format, ...) PRINTF_LIKE(2);

/* Adds an item to a comma-separated list. */
void text_add_item(struct text *text, const char *item);

/* Add a string with escapes: for HTML or SVG, and as one word of a shell command. */
void text_add_markup(struct text *text, const char *string);
void text_add_shell_word(struct text *text, const char *string);

const char *text_string(const struct text *text);
void text_free(struct text *text);

/* The shortest decimal that reads back as the same double. */
struct decimal {
    char digits[32];
};
struct decimal decimal_of(double value);

/* True if the whole string, apart from spaces around it, is one finite number. */
bool parse_number(const char *string, double *value);

/* Cuts the white space off both ends, in place. */
char *trim(char *string);

/* A list of words that ends in NULL, and whether a word is one of them in any letter case. */
#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})
bool is_among(const char *word, const char *const *words);

/* Whether the path ends in the extension (".tif"), in any letter case. */
bool has_extension(const char *path, const char *extension);

/*
 * Suggests a correction for a misspelt word. Set `word`, offer each candidate, and ask for the
 * hint.
 */
struct speller {
    const char *word, *best;
    size_t distance;
    char hint[160];
};
void speller_offer(struct speller *speller, const char *candidate);

/* " (did you mean 'x'?)", or "" if nothing came close. */
const char *speller_hint(struct speller *speller);
