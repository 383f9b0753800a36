#include "base/pattern.h"

#include <string.h>

/* If the pattern's first element fits the name's first byte, returns what follows it; or NULL. */
static const char *take_one(const char *pattern, const char *name)
{
    const char *end = *pattern == '[' ? strchr(pattern, ']') : NULL;
    if (!end)
        return *pattern == '?' || strncasecmp(pattern, name, 1) == 0 ? pattern + 1 : NULL;
    while (++pattern < end)
        if (strncasecmp(pattern, name, 1) == 0)
            return end + 1;
    return NULL;
}

/* After a mismatch the last star takes one byte more. Earlier stars never need to. */
bool pattern_fits(const char *pattern, const char *name)
{
    const char *after_star = NULL, *left_by_star = NULL;
    while (*name) {
        if (*pattern == '*') {
            after_star = ++pattern;
            left_by_star = name;
        } else if ((pattern = take_one(pattern, name))) {
            name++;
        } else if (after_star) {
            pattern = after_star;
            name = ++left_by_star;
        } else {
            return false;
        }
    }
    return pattern[strspn(pattern, "*")] == '\0';
}
