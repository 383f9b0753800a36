/* Flames that have been through a web page, a forum or a word processor. */
#pragma once

#include "base/text.h"

/* Undoes HTML's escapes and curly quotes, if a flame in the text has them. Keeps line numbers. */
void pasted_flame_mend(struct text *text);
