/* UTF-8 text in any script. None of this depends on the user's locale. */
#pragma once

#include "base/memory.h"

/* The text in lower case. Without a UTF-8 locale only ASCII changes. */
char *unicode_lower(const char *text, struct arena *arena);

/*
 * Up to `most_bytes` of the text, as a part of a file's name. ASCII other than letters, digits and
 * hyphens becomes an underscore, and so do spaces, controls and invisible marks beyond ASCII.
 */
char *unicode_file_name(const char *text, size_t most_bytes, struct arena *arena);
