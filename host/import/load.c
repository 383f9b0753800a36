#include "import/load.h"

#include <string.h>

#include "base/embedded.h"
#include "base/encoding.h"
#include "base/file.h"
#include "import/flame.h"
#include "import/ifs.h"

static bool is_flame(const char *path)
{
    return has_extension(path, ".flame") || has_extension(path, ".flam3");
}

void pack_from_text(struct pack *pack, const char *path, struct text *text)
{
    *pack = (struct pack){0};
    text_add(text, "");
    pack->path = arena_format(&pack->arena, "%s", path);
    pack->text = arena_adopt(&pack->arena, text->data);
    *text = (struct text){0};
    if (has_extension(path, ".ifs"))
        ifs_find_entries(pack);
    else if (is_flame(path))
        flame_find_entries(pack);
    else
        pack_add(pack, "", pack->text, strlen(pack->text));
}

static bool no_such_scene(const char *name, struct error *error)
{
    struct speller speller = {.word = name};
    for (const struct embedded_file *scene = EMBEDDED_SCENES; scene->name; scene++)
        speller_offer(&speller, scene->name);
    return fail(
        error, STATUS_INPUT,
        "there is no file or built-in scene '%s'%s; `chaoswalk scenes` lists the built-in ones",
        name, speller_hint(&speller));
}

bool load_pack(struct pack *pack, const char *path, struct error *error)
{
    const char *built_in = embedded_find(EMBEDDED_SCENES, path);
    struct text text = {0};
    bool ok = true;
    *pack = (struct pack){0};
    /* A folder of that name, such as a sweep's, does not hide a built-in scene. */
    if (built_in && !file_is_regular(path))
        text_add(&text, built_in);
    else
        ok = file_exists(path) || strpbrk(path, "./") ? encoding_read_file(path, &text, error)
                                                      : no_such_scene(path, error);
    if (ok)
        pack_from_text(pack, path, &text);
    text_free(&text);
    return ok;
}

bool load_entry(struct document *document, const struct pack *pack, size_t index, bool skip_unknown,
                struct error *error)
{
    const struct pack_entry *entry = &pack->entries.items[index];
    document_init(document, pack->path);
    if (has_extension(pack->path, ".ifs"))
        return ifs_read(document, entry, error);
    if (is_flame(pack->path))
        return flame_read(document, entry, skip_unknown, error);
    return document_parse(document, entry->start, error);
}

bool load_document(struct document *document, const struct source *source, struct error *error)
{
    struct pack pack;
    size_t index = 0;
    *document = (struct document){0};
    const bool ok = load_pack(&pack, source->path, error) &&
                    pack_find(&pack, source->entry, &index, error) &&
                    load_entry(document, &pack, index, source->skip_unknown, error);
    pack_free(&pack);
    return ok;
}
