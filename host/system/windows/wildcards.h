/* Windows' shells leave * and ? to the program. */
#pragma once

#include <stddef.h>

struct words {
    char **items; /* up to a NULL */
    size_t count;
};

/* Adds the paths that fit the word, in order; or if there is none the word itself, as a shell does.
 */
void add_expanded(struct words *words, const char *word);
