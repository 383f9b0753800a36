#include "system/windows/wildcards.h"

#include <stdio.h>
#include <stdlib.h>
#include <wchar.h>

#include "system/path.h"
#include "system/windows/win32.h"

/* Not PathMatchSpec, which takes a semicolon for a list of patterns and drops leading spaces. */
static bool matches(const wchar_t *name, const wchar_t *pattern)
{
    if (*pattern == L'*')
        return matches(name, pattern + 1) || (*name && matches(name + 1, pattern));
    if (!*name)
        return !*pattern || wcscmp(pattern, L".*") == 0; /* *.* fits a name without a dot too */
    return (*pattern == L'?' || CompareStringOrdinal(name, 1, pattern, 1, TRUE) == CSTR_EQUAL) &&
           matches(name + 1, pattern + 1);
}

/* The program has barely begun, so there is nothing to save if memory runs out. */
static void *needed(void *block)
{
    if (!block) {
        fputs("chaoswalk: out of memory\n", stderr);
        exit(EXIT_FAILURE);
    }
    return block;
}

static void add_word(struct words *words, const char *word)
{
    words->items = needed(realloc(words->items, (words->count + 2) * sizeof *words->items));
    words->items[words->count++] = needed(strdup(word));
    words->items[words->count] = NULL;
}

/* Names that begin with a dot, as our unfinished files do, fit only a pattern that does too. */
static bool fits(const char *name, const char *pattern)
{
    wchar_t *wide_name = wide_of(name), *wide_pattern = wide_of(pattern);
    const bool does_fit = wide_name && wide_pattern && (*name != '.' || *pattern == '.') &&
                          matches(wide_name, wide_pattern);
    free(wide_name);
    free(wide_pattern);
    return does_fit;
}

/* Expands the first part of the path that has a wildcard, and then the rest in the same way. */
static void add_matches(struct words *words, const char *path)
{
    /* The question mark in the prefix of a long path is no wildcard. */
    const char *wildcard = strpbrk(path + (strncmp(path, "\\\\?\\", 4) == 0 ? 4 : 0), "*?");
    if (!wildcard) {
        if (system_exists(path))
            add_word(words, path);
        return;
    }
    const char *rest = wildcard + strcspn(wildcard, PATH_SEPARATORS);
    char *head = needed(strndup(path, (size_t)(rest - path)));
    char *folder = needed(strndup(head, (size_t)(path_name(head) - head)));
    struct listing *listing = listing_open(*folder ? folder : ".");
    for (const char *name; listing && (name = listing_next(listing));) {
        char *match = NULL;
        if (fits(name, path_name(head)) && !strpbrk(name, "*?")) {
            asprintf(&match, "%s%s%s", folder, name, rest);
            add_matches(words, needed(match));
        }
        free(match);
    }
    listing_close(listing);
    free(folder);
    free(head);
}

static int compare_words(const void *a, const void *b)
{
    return strcmp(*(char *const *)a, *(char *const *)b);
}

void add_expanded(struct words *words, const char *word)
{
    const size_t before = words->count;
    if (*word != '-' && strpbrk(word, "*?"))
        add_matches(words, word);
    if (words->count == before)
        add_word(words, word);
    qsort(words->items + before, words->count - before, sizeof *words->items, compare_words);
}
