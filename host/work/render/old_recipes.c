#include "work/render/old_recipes.h"

#include <string.h>

unsigned recipe_version_in(const struct record *record)
{
    if (record->identity.data == 0)
        return 1;
    const bool is_weighted = sampler_is_guided(record->identity.sampler);
    return is_weighted && !record->hit_ratios.columns ? 2 : RECIPE_VERSION;
}

static bool asks_for_guiding(const struct document *document)
{
    const struct node *sampling = node_find(node_find(document->root, "render"), "sampling");
    return sampling && strcasecmp(sampling->text, SAMPLING_NAMES[SAMPLING_GUIDED]) == 0;
}

/* Gives `image` the value that a key had by default when the recipe was written. */
static void keep_old_default(struct document *document, const char *key, const char *value)
{
    const struct node *image = node_find(document->root, "image");
    const bool well_formed = document->root && document->root->kind == NODE_MAPPING &&
                             (!image || image->kind == NODE_MAPPING);
    if (well_formed && !node_find(image, key))
        document_set(document, "image", key, value);
}

void recipe_upgrade_document(struct document *document, unsigned version)
{
    if (version < 2)
        keep_old_default(document, "line_weight", "0");
    if (version < 3 && asks_for_guiding(document))
        keep_old_default(document, "smooth_by", "expected");
}

bool recipe_upgrade(const char **recipe, unsigned version, const char *origin, struct arena *arena,
                    struct error *error)
{
    struct document document;
    const bool ok = recipe_parse(&document, origin, *recipe, error);
    if (ok) {
        struct text yaml = {0};
        recipe_upgrade_document(&document, version);
        document_write(&document, &yaml);
        *recipe = arena_format(arena, "%s", text_string(&yaml));
        text_free(&yaml);
    }
    document_free(&document);
    return ok;
}
