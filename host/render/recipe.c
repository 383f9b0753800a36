#include "render/recipe.h"

#include <strings.h>

#include "histogram/cwh.h"
#include "image/read.h"

bool recipe_parse(struct document *document, const char *origin, const char *recipe,
                  struct error *error)
{
    document_init(document, origin);
    return document_parse(document, recipe, error);
}

/* A poster can be made again where the profile's own file is gone, since the picture has a copy. */
static void fall_back_on_embedded_profile(struct document *document, const char *picture)
{
    const struct node *profile = node_find(node_find(document->root, "image"), "profile");
    if (profile && strcasecmp(profile->text, "srgb") != 0 && !file_exists(profile->text))
        document_set(document, "image", "profile", picture);
}

bool recipe_load(struct document *document, const struct source *source, struct error *error)
{
    const char *path = source->path;
    struct cwh_reader reader = {0};
    struct text recipe = {0};
    bool ok = false;
    *document = (struct document){0};
    if (has_extension(path, ".cwh"))
        ok = cwh_open(&reader, path, error) &&
             recipe_parse(document, path, reader.record.recipe, error);
    else if (!is_picture_path(path))
        ok = load_document(document, source, error);
    else if ((ok = picture_read_recipe(path, &recipe, error) &&
                   recipe_parse(document, path, recipe.data, error)))
        fall_back_on_embedded_profile(document, path);
    cwh_close(&reader);
    text_free(&recipe);
    return ok;
}

bool recipe_finish(struct recipe *recipe, struct error *error)
{
    struct document *document = &recipe->document;
    if (!scene_read(&recipe->scene, document, error))
        return false;
    if (!node_find(document->root, "version"))
        node_add_number(document, document->root, "version", SCENE_VERSION);
    document_write(document, &recipe->yaml);
    return true;
}

void recipe_free(struct recipe *recipe)
{
    document_free(&recipe->document);
    scene_free(&recipe->scene);
    text_free(&recipe->yaml);
}
