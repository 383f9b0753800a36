/* Recipes of version 1, which the first release wrote. */
#pragma once

#include "work/render/recipe.h"

/* A .cwh of version 1 has a recipe of version 1, and so has a copy of it. */
static inline bool recipe_is_version_1(const struct record *record)
{
    return record->identity.data == 0;
}

/* Both change a recipe of version 1 so that it gives the same picture today. */
void recipe_upgrade_document(struct document *document);
bool recipe_upgrade(const char **recipe, const char *origin, struct arena *arena,
                    struct error *error);
