/* Fractal flames, as flam3, Apophysis, Fractorium and JWildfire write them. */
#pragma once

#include "readers/scene/document.h"

/* Where a flame stands in a text. */
struct flame_place {
    const char *start; /* NULL if there is none */
    size_t length;
};

/* The first flame that has an xform. Each is parsed alone, so no broken neighbour matters. */
struct flame_place flame_find(const char *text);

/* Empty if it has none. */
const char *flame_name(struct flame_place place, struct arena *arena);

/* Into an initialised document, whose `line` is that of the flame's start. */
bool flame_read(struct document *document, struct flame_place place, bool skip_unknown,
                struct error *error);
