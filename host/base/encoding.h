/* Reads text files in any common encoding, with any line ends. */
#pragma once

#include "base/text.h"

/*
 * Turns UTF-8, UTF-16, UTF-32 or Windows-1252 into UTF-8 with LF line ends and no byte-order
 * mark, in place. Typographic minus signs and spaces become plain ones, and Ctrl-Z ends the text.
 * A Markdown code fence around all of it is removed.
 */
bool encoding_normalise(struct text *text, struct error *error);

/* Leaves UTF-8 as it is, and converts anything else from `legacy`, as system/text.h names it. */
void encoding_make_utf8(struct text *text, const char *legacy);

/* Reads a file and normalises it. */
bool encoding_read_file(const char *path, struct text *text, struct error *error);
