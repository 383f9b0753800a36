/* Fractint's .ifs files. */
#pragma once

#include "readers/files/pack.h"

/* Whether a text looks like one: a row of numbers, first in a pair of braces or in the text. */
bool ifs_is(const char *text);

void ifs_find_entries(struct pack *pack, struct pack_text within);

/* Into an initialised document. */
bool ifs_read(struct document *document, const struct pack_entry *entry, struct error *error);
