#include "engine/samplers/exposure.h"
#include "readers/flame/export.h"
#include "work/command/command.h"

/* The view and the exposure are found as for a render, if the scene leaves them open. */
static bool write_flame(const struct recipe *recipe, struct text *xml, struct error *error)
{
    struct arena arena = {0};
    struct warnings warnings = {0};
    struct survey survey;
    bool ok = survey_make(&survey, &recipe->scene, &arena, error);
    if (ok) {
        const struct exposure exposure = exposure_find(&survey);
        const struct flame_framing framing = {survey.view, exposure.brightness, exposure.knee};
        ok = flame_export(&recipe->document, &recipe->scene, framing, xml, &warnings, error);
    }
    warnings_say(&warnings);
    warnings_free(&warnings);
    arena_free(&arena);
    return ok;
}

bool command_convert(const struct arguments *arguments, const struct resources *resources,
                     json_t **report, struct error *error)
{
    const char *path = argument(arguments, "output");
    const bool to_flame = path && (has_extension(path, ".flame") || has_extension(path, ".flam3"));
    struct recipe recipe;
    struct text xml = {0};
    (void)resources;
    if (path && !to_flame && !has_extension(path, ".yaml") && !has_extension(path, ".yml"))
        return fail(error, STATUS_INPUT,
                    "convert writes YAML or a flame, so the name %s must end in .yaml or .flame",
                    path);
    bool ok = arguments_recipe(arguments, arguments->operands.items[0], &recipe, error) &&
              (!to_flame || write_flame(&recipe, &xml, error));
    const struct text *written = to_flame ? &xml : &recipe.yaml;
    if (ok && path)
        ok = file_write(path, written->data, written->length, error);
    if (ok)
        *report =
            json_pack("{s:o, s:o, s:o}", "file", json_text(path), "maps",
                      json_count(recipe.scene.map_count), "scene", json_text(recipe.yaml.data));
    text_free(&xml);
    recipe_free(&recipe);
    return ok;
}
