/* flam3 and Fractorium keep a picture's flame in a text chunk of its PNG. */
#pragma once

#include "base/text.h"

bool is_png(const struct text *bytes);

/* Returns whether there is such a chunk, and then puts it in `flame`, which must be empty. */
bool png_find_flame(const struct text *bytes, struct text *flame);
