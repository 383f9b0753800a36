#include "base/embedded.h"
#include "work/command/command.h"

static void list(json_t *found, const char *key, const char *title)
{
    json_array_append_new(
        found, json_pack("{s:o, s:o}", "name", json_text(key), "title", json_text(title)));
}

static bool list_built_in(json_t *found, struct error *error)
{
    bool ok = true;
    for (const struct embedded_file *file = EMBEDDED_SCENES; ok && file->name; file++) {
        struct document document;
        ok = recipe_parse(&document, file->name, file->contents, error);
        const struct node *title = node_find(document.root, "description");
        list(found, file->name, title ? title->text : "");
        document_free(&document);
    }
    return ok;
}

static bool list_entries(const struct arguments *arguments, json_t *found, struct error *error)
{
    struct pack pack;
    const bool ok =
        load_pack(&pack, argument_input(arguments, arguments->operands.items[0]), error);
    warnings_say(&pack.warnings);
    for (size_t k = 0; k < pack.entries.count; k++)
        list(found, arena_format(arguments->arena, "%zu", k + 1), pack.entries.items[k].name);
    pack_free(&pack);
    return ok;
}

bool command_scenes(const struct arguments *arguments, const struct resources *resources,
                    json_t **report, struct error *error)
{
    json_t *found = json_array();
    const bool ok = arguments->operands.count ? list_entries(arguments, found, error)
                                              : list_built_in(found, error);
    (void)resources;
    if (ok)
        *report = json_pack("{s:O}", "scenes", found);
    json_decref(found);
    return ok;
}
