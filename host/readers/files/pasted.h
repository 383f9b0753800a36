/* Flames that have been through a web page, a forum, an e-mail or a word processor. */
#pragma once

#include "base/text.h"

/*
 * If the text has a flame, undoes HTML's escapes and line breaks, the marks that quote an e-mail,
 * and typographers' quotes and dashes. Keeps line numbers.
 */
void pasted_flame_mend(struct text *text);
