/* The formulas of JWildfire's plotting variations: Java expressions, written in hexadecimal. */
#pragma once

#include "base/memory.h"

/* The formula in our expression language, or NULL if the text is not hexadecimal. */
const char *flame_plot_formula(const char *hexadecimal, struct arena *arena);
