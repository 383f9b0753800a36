#include "work/render/recipe.h"

#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/embedded.h"
#include "engine/store/cwh.h"
#include "picture/formats/read.h"
#include "picture/tone/rows.h"
#include "readers/scene/override.h"
#include "system/path.h"
#include "work/render/old_recipes.h"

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

static bool load_from_histogram(struct document *document, struct input input, struct error *error)
{
    struct cwh_reader reader;
    bool ok = cwh_open_input(&reader, input, error);
    if (ok)
        ok = recipe_parse(document, input.path, reader.record.recipe, error);
    if (ok)
        recipe_upgrade_document(document, recipe_version_in(&reader.record));
    cwh_close(&reader);
    return ok;
}

static unsigned long version_in(const char *description)
{
    static const char START[] = RECIPE_HEADING RECIPE_VERSION_LABEL;
    if (strncmp(description, START, strlen(START)) != 0)
        return 1;
    return strtoul(description + strlen(START), NULL, 10);
}

static bool parse_description(struct document *document, const char *path, const char *description,
                              struct error *error)
{
    const unsigned long version = version_in(description);
    if (version > RECIPE_VERSION)
        return fail(error, STATUS_INPUT,
                    "%s has a recipe of version %lu, and this chaoswalk reads up to %d; upgrade it",
                    path, version, RECIPE_VERSION);
    if (!recipe_parse(document, path, description, error))
        return false;
    recipe_upgrade_document(document, (unsigned)version);
    fall_back_on_embedded_profile(document, path);
    return true;
}

static bool load_from_picture(struct document *document, const char *path, struct error *error)
{
    struct text description = {0};
    bool ok = picture_read_recipe(path, &description, error);
    if (ok)
        ok = parse_description(document, path, description.data, error);
    text_free(&description);
    return ok;
}

/* Neither a file, nor a built-in scene, nor the standard input. */
static bool names_nothing(const char *path)
{
    return strcmp(path, "-") != 0 && !embedded_find(EMBEDDED_SCENES, path) &&
           !system_exists(path) && errno == ENOENT;
}

bool recipe_load(struct document *document, const struct source *source, struct error *error)
{
    *document = (struct document){0};
    if (has_extension(source->input.path, ".cwh"))
        return load_from_histogram(document, source->input, error);
    if (is_picture_path(source->input.path) && !load_is_flame_picture(source->input))
        return load_from_picture(document, source->input.path, error);
    if (load_document(document, source, error))
        return true;
    if (!source->input.bytes && names_nothing(source->input.path)) {
        error->cause = ENOENT;
        error_note_path(error, source->input.path);
    }
    return false;
}

bool recipe_finish(struct recipe *recipe, struct error *error)
{
    struct document *document = &recipe->document;
    if (!scene_read(&recipe->scene, document, &document->warnings, error))
        return false;
    if (!node_find(document->root, "version"))
        node_add_number(document, document->root, "version", SCENE_VERSION);
    document_write(document, &recipe->yaml);
    return true;
}

static void write_samples(struct document *document, const struct scene *scene, uint64_t samples)
{
    /* `noise` may have implied the sampling, which must not change now that samples are given. */
    if (scene->noise > 0)
        override_key(document, "render", "sampling", SAMPLING_NAMES[scene->sampling]);
    override_key(document, "render", "samples",
                 arena_format(&document->arena, "%" PRIu64, samples));
}

const char *recipe_with_samples(const char *recipe, const struct scene *scene, uint64_t samples,
                                struct arena *arena, struct error *error)
{
    struct document document;
    struct text yaml = {0};
    if (recipe_parse(&document, scene->origin, recipe, error)) {
        write_samples(&document, scene, samples);
        document_write(&document, &yaml);
    }
    document_free(&document);
    return yaml.data ? arena_adopt(arena, yaml.data) : NULL;
}

bool recipe_set_samples(struct recipe *recipe, uint64_t samples, struct error *error)
{
    write_samples(&recipe->document, &recipe->scene, samples);
    scene_free(&recipe->scene);
    recipe->scene = (struct scene){0};
    text_free(&recipe->yaml);
    return recipe_finish(recipe, error);
}

void recipe_free(struct recipe *recipe)
{
    document_free(&recipe->document);
    scene_free(&recipe->scene);
    text_free(&recipe->yaml);
}
