#include <stdio.h>

#include "base/embedded.h"
#include "cli/arguments.h"

static void list(const struct arguments *arguments, json_t *found, const char *key,
                 const char *title)
{
    json_array_append_new(
        found, json_pack("{s:o, s:o}", "name", json_text(key), "title", json_text(title)));
    if (argument(arguments, "json"))
        return;
    if (argument(arguments, "quiet"))
        puts(key);
    else
        printf("%-*s %s\n", arguments->operands.count ? 4 : 22, key, title);
}

static bool list_built_in(const struct arguments *arguments, json_t *found, struct error *error)
{
    bool ok = true;
    for (const struct embedded_file *file = EMBEDDED_SCENES; ok && file->name; file++) {
        struct document document;
        ok = recipe_parse(&document, file->name, file->contents, error);
        const struct node *title = node_find(document.root, "description");
        list(arguments, found, file->name, title ? title->text : "");
        document_free(&document);
    }
    return ok;
}

static bool list_entries(const struct arguments *arguments, json_t *found, struct error *error)
{
    struct pack pack;
    const bool ok = load_pack(&pack, arguments->operands.items[0], error);
    for (size_t k = 0; k < pack.entries.count; k++)
        list(arguments, found, arena_format(arguments->arena, "%zu", k + 1),
             pack.entries.items[k].name);
    pack_free(&pack);
    return ok;
}

bool run_scenes(const struct arguments *arguments, struct error *error)
{
    json_t *found = json_array();
    const bool ok =
        (arguments->operands.count ? list_entries : list_built_in)(arguments, found, error);
    if (ok && argument(arguments, "json"))
        print_json(json_pack("{s:O}", "scenes", found));
    json_decref(found);
    return ok;
}
