#include "work/command/command.h"

bool command_convert(const struct arguments *arguments, const struct resources *resources,
                     json_t **report, struct error *error)
{
    const char *path = argument(arguments, "output");
    struct recipe recipe;
    (void)resources;
    if (path && !has_extension(path, ".yaml") && !has_extension(path, ".yml"))
        return fail(error, STATUS_INPUT, "convert writes YAML, so the name %s must end in .yaml",
                    path);
    bool ok = arguments_recipe(arguments, arguments->operands.items[0], &recipe, error);
    if (ok && path)
        ok = file_write(path, recipe.yaml.data, recipe.yaml.length, error);
    if (ok)
        *report =
            json_pack("{s:o, s:o, s:o}", "file", json_text(path), "maps",
                      json_count(recipe.scene.map_count), "scene", json_text(recipe.yaml.data));
    recipe_free(&recipe);
    return ok;
}
