/* Fractint's .ifs files. */
#pragma once

#include "import/pack.h"

void ifs_find_entries(struct pack *pack);

/* Into an initialised document. */
bool ifs_read(struct document *document, const struct pack_entry *entry, struct error *error);
