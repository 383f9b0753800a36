/* Numbers as spreadsheets show them: 1,234.5 in some countries, and 1.234,5 in others. */
#pragma once

#include "base/memory.h"

/* Each is named after its decimal mark. The other mark, a space or ' may group the thousands. */
enum number_format { DECIMAL_POINT, DECIMAL_COMMA, NUMBER_FORMATS };

/*
 * Rewrites a number with a decimal point and no grouping. Returns NULL if the text is not a number
 * in that format. A percentage is divided by 100, and a minus may come last, as in accounting.
 */
const char *number_in_format(const char *text, enum number_format format, struct arena *arena);
