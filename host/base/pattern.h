/* Patterns for names, as a shell has them. */
#pragma once

#include <stdbool.h>

/*
 * Whether the whole name fits, in any case of its ASCII letters. In the pattern * stands for any
 * bytes, ? for one, and [abc] for one of those listed.
 */
bool pattern_fits(const char *pattern, const char *name);
