#include "readers/files/load.h"

#include <string.h>

#include "base/embedded.h"
#include "base/encoding.h"
#include "base/file.h"
#include "readers/files/format.h"
#include "readers/files/ifs.h"
#include "readers/files/png_flame.h"
#include "readers/files/unpack.h"
#include "readers/flame/flame.h"

enum { LARGEST_FILE = 256 << 20 };

static void add_flames(struct pack *pack, struct pack_text within)
{
    for (struct flame_place place = flame_find(within.text); place.start;
         place = flame_find(place.start + place.length))
        pack_add(pack, within, flame_name(place, &pack->arena), place.start, place.length);
}

static bool is_named_as_yaml(const char *name)
{
    return has_extension(name, ".yaml") || has_extension(name, ".yml") ||
           has_extension(name, ".json");
}

/* A scene in an archive goes by its `name`, or else by its file's. */
static const char *name_of_scene(struct pack *pack, struct pack_text within)
{
    struct document document;
    struct error ignored; /* it is reported if the entry is read */
    document_init(&document, within.origin);
    const bool parsed = document_parse(&document, within.text, &ignored);
    const struct node *given = parsed ? node_find(document.root, "name") : NULL;
    const char *file = strrchr(within.origin, '/') + 1;
    const char *name = given && *given->text ? arena_format(&pack->arena, "%s", given->text)
                                             : arena_format(&pack->arena, "%.*s",
                                                            (int)(strrchr(file, '.') - file), file);
    document_free(&document);
    return name;
}

/* The pack takes ownership of the text. In an archive, YAML needs its ending and its maps. */
static bool add_text(struct pack *pack, const char *origin, struct text *text, bool in_archive,
                     struct error *error)
{
    struct pack_text within = {origin};
    if (!format_may_be_text(text, origin, error))
        return false;
    if (!encoding_normalise(text, error))
        return fail_within(error, "%s", origin);
    if (!format_of_text(text, origin, &within.format, error))
        return false;
    text_add(text, "");
    within.text = arena_adopt(&pack->arena, text->data);
    *text = (struct text){0};
    if (within.format == SCENE_FLAME)
        add_flames(pack, within);
    else if (within.format == SCENE_IFS)
        ifs_find_entries(pack, within);
    else if (!in_archive)
        pack_add(pack, within, "", within.text, strlen(within.text));
    else if (is_named_as_yaml(origin) && format_has_maps_key(within.text))
        pack_add(pack, within, name_of_scene(pack, within), within.text, strlen(within.text));
    return true;
}

static bool add_file(struct pack *pack, const char *origin, struct text *bytes, bool in_archive,
                     struct error *error)
{
    if (is_archive(bytes))
        return fail(error, STATUS_INPUT, "%s is an archive within an archive; unpack it first",
                    origin);
    if (!is_png(bytes))
        return add_text(pack, origin, bytes, in_archive, error);
    struct text flame = {0};
    const bool ok = png_find_flame(bytes, &flame)
                        ? add_text(pack, origin, &flame, in_archive, error)
                        : fail(error, STATUS_INPUT, "%s is a picture with no flame in it", origin);
    text_free(&flame);
    return ok;
}

/* Whether someone would miss this file if it gave no scene. macOS adds files named ._NAME. */
static bool looks_like_scenes(const char *name)
{
    static const char *const EXTENSIONS[] = {".flame", ".flam3", ".ifs", ".chaos", ".zip",
                                             ".gz",    ".tgz",   ".rar", ".7z"};
    const char *slash = strrchr(name, '/');
    for (size_t k = 0; k < COUNT_OF(EXTENSIONS); k++)
        if (has_extension(name, EXTENSIONS[k]))
            return strncmp(slash ? slash + 1 : name, "._", 2) != 0;
    return false;
}

static void add_member(struct pack *pack, struct member *member)
{
    /* A file whose name is lost may be a scene, so it gets a name under which any is read. */
    const char *name = member->name ? member->name : "unnamed.yaml";
    const char *origin = arena_format(&pack->arena, "%s/%s", pack->path, name);
    const size_t before = pack->entries.count;
    struct error cause;
    const bool ok = add_file(pack, origin, &member->bytes, true, &cause);
    if (pack->entries.count > before || !looks_like_scenes(name))
        return;
    if (ok)
        warnings_add(&pack->warnings, "%s is passed over: there is no scene in it", origin);
    else
        warnings_add(&pack->warnings, "a file is passed over: %s", cause.message);
}

/*
 * Files that are no scenes, such as notes, are passed over. Pictures mostly repeat the flames
 * beside them, so they count only if there is nothing else.
 */
static bool add_members(struct pack *pack, const member_list *members, struct error *error)
{
    for (int pictures = 0; pictures < 2 && !pack->entries.count; pictures++)
        for (size_t k = 0; k < members->count; k++)
            if (members->items[k].bytes.length && is_png(&members->items[k].bytes) == pictures)
                add_member(pack, &members->items[k]);
    return pack->entries.count ||
           fail(error, STATUS_INPUT, "%s: there is no flame, .ifs file or scene in this archive",
                pack->path);
}

bool pack_from_bytes(struct pack *pack, const char *path, struct text *bytes, struct error *error)
{
    *pack = (struct pack){0};
    pack->path = arena_format(&pack->arena, "%s", path);
    if (!is_archive(bytes))
        return add_file(pack, pack->path, bytes, false, error);
    member_list members = {0};
    bool ok = archive_unpack(bytes, &members, error);
    if (!ok)
        error_prefix(error, "%s", path);
    else if (members.count == 1 && members.items->name && !*members.items->name)
        ok = add_file(pack, pack->path, &members.items->bytes, false, error);
    else
        ok = add_members(pack, &members, error);
    members_free(&members);
    return ok;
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

static bool read_bytes(const char *path, struct text *bytes, struct error *error)
{
    const char *built_in = embedded_find(EMBEDDED_SCENES, path);
    /* A folder of that name, such as a sweep's, does not hide a built-in scene. */
    if (built_in && !file_is_regular(path)) {
        text_add(bytes, built_in);
        return true;
    }
    if (strcmp(path, "-") == 0)
        path = STANDARD_INPUT_PATH;
    return file_exists(path) || strpbrk(path, "./") ? file_read(path, LARGEST_FILE, bytes, error)
                                                    : no_such_scene(path, error);
}

bool load_pack(struct pack *pack, struct input input, struct error *error)
{
    const char *path = input.path;
    struct text bytes = {0};
    *pack = (struct pack){0};
    bool ok = input.bytes ? input_read(input, LARGEST_FILE, &bytes, error)
                          : read_bytes(path, &bytes, error);
    if (ok)
        ok = pack_from_bytes(pack, strcmp(path, "-") == 0 ? "stdin" : path, &bytes, error);
    text_free(&bytes);
    return ok;
}

bool load_is_flame_picture(struct input input)
{
    struct text bytes = {0}, flame = {0};
    struct error ignored;
    const bool read =
        has_extension(input.path, ".png") && input_read(input, LARGEST_FILE, &bytes, &ignored);
    const bool found = read && is_png(&bytes) && png_find_flame(&bytes, &flame);
    text_free(&bytes);
    text_free(&flame);
    return found;
}

bool load_entry(struct document *document, const struct pack *pack, size_t index, bool skip_unknown,
                struct error *error)
{
    const struct pack_entry *entry = &pack->entries.items[index];
    document_init(document, entry->within.origin);
    if (entry->within.format == SCENE_YAML)
        return document_parse(document, entry->start, error);
    document->line = entry->line;
    if (entry->within.format == SCENE_IFS)
        return ifs_read(document, entry, error);
    return flame_read(document, (struct flame_place){entry->start, entry->length}, skip_unknown,
                      error);
}

bool load_document(struct document *document, const struct source *source, struct error *error)
{
    struct pack pack;
    size_t index = 0;
    *document = (struct document){0};
    bool ok = load_pack(&pack, source->input, error);
    if (ok)
        ok = pack_find(&pack, source->entry, &index, error);
    if (ok)
        ok = load_entry(document, &pack, index, source->skip_unknown, error);
    warnings_put_first(&document->warnings, &pack.warnings);
    pack_free(&pack);
    return ok;
}
