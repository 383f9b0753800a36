#include "work/render/version1.h"

/* Version 1 had no line weight. That is now on by default, so an old recipe must turn it off. */
void recipe_upgrade_document(struct document *document)
{
    const struct node *image = node_find(document->root, "image");
    const bool well_formed = document->root && document->root->kind == NODE_MAPPING &&
                             (!image || image->kind == NODE_MAPPING);
    if (well_formed && !node_find(image, "line_weight"))
        document_set(document, "image", "line_weight", "0");
}

bool recipe_upgrade(const char **recipe, const char *origin, struct arena *arena,
                    struct error *error)
{
    struct document document;
    const bool ok = recipe_parse(&document, origin, *recipe, error);
    if (ok) {
        struct text yaml = {0};
        recipe_upgrade_document(&document);
        document_write(&document, &yaml);
        *recipe = arena_format(arena, "%s", text_string(&yaml));
        text_free(&yaml);
    }
    document_free(&document);
    return ok;
}
