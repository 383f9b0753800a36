/* Fractal flames, as flam3, Apophysis, Fractorium and JWildfire write them. */
#pragma once

#include "import/pack.h"

void flame_find_entries(struct pack *pack);

/* Into an initialised document. */
bool flame_read(struct document *document, const struct pack_entry *entry, bool skip_unknown,
                struct error *error);
