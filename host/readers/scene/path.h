/*
 * A path names one value of a scene by the keys that lead to it: `image.gamma`, `maps.2.p`. An item
 * of a list goes by its number from 1, or by its `name`. A parameter's name is a path by itself.
 */
#pragma once

#include "readers/scene/document.h"

struct place {
    struct node *parent, *node;
    const char *path; /* in canonical form: items by number, and no "params." */
};

/*
 * Finds the value. If the scene could have it but leaves it out, an empty one is added for the
 * caller to fill. The error for a wrong path suggests the nearest right one.
 */
bool path_reach(struct document *document, const char *path, struct place *place,
                struct error *error);

/* The canonical form of a path that is given in any letter case, or NULL. `error` may be NULL. */
const char *path_spelling(const struct document *document, const char *path, struct arena *arena,
                          struct error *error);

/* The right path that a wrong one was probably meant to be, or NULL. */
const char *path_nearest(const struct document *document, const char *path, struct arena *arena);
