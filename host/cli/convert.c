#include <stdio.h>

#include "cli/arguments.h"

bool run_convert(const struct arguments *arguments, struct error *error)
{
    const char *path = argument(arguments, "output");
    struct recipe recipe;
    if (path && !has_extension(path, ".yaml") && !has_extension(path, ".yml"))
        return fail(error, STATUS_INPUT, "convert writes YAML, so the name %s must end in .yaml",
                    path);
    const bool ok = arguments_recipe(arguments, arguments->operands.items[0], &recipe, error) &&
                    (!path || file_write(path, recipe.yaml.data, recipe.yaml.length, error));
    if (ok && argument(arguments, "json"))
        print_json(json_pack("{s:o, s:o, s:o}", "file", json_text(path), "maps",
                             json_count(recipe.scene.map_count), "scene",
                             json_text(recipe.yaml.data)));
    else if (ok && !path)
        fputs(recipe.yaml.data, stdout);
    recipe_free(&recipe);
    return ok;
}
