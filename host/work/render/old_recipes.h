/* Recipes that earlier releases wrote. docs/formats.md says how the versions differ. */
#pragma once

#include "picture/tone/rows.h"
#include "work/render/recipe.h"

/* A .cwh does not name the version of its recipe, but what its record lacks tells it. */
unsigned recipe_version_in(const struct record *record);

/* Both change a recipe of that version so that it gives the same picture today. */
void recipe_upgrade_document(struct document *document, unsigned version);
bool recipe_upgrade(const char **recipe, unsigned version, const char *origin, struct arena *arena,
                    struct error *error);
