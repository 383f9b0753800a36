#include "readers/files/format.h"

#include <string.h>

#include "base/memory.h"
#include "readers/files/ifs.h"
#include "readers/files/palette_file.h"
#include "readers/files/pasted.h"
#include "readers/flame/flame.h"

bool format_has_maps_key(const char *text)
{
    for (const char *at = text; (at = strstr(at, "maps")); at++) {
        const char *before = at, *after = at + strlen("maps");
        while (before > text && strchr(" \t\"'", before[-1]))
            before--;
        if ((before == text || strchr("\n{,", before[-1])) && after[strspn(after, " \t\"'")] == ':')
            return true;
    }
    return false;
}

/* YAML never begins with <, except in the key <<. */
static bool is_markup(const char *text)
{
    const char *start = text + strspn(text, " \t\n");
    return start[0] == '<' && start[1] != '<';
}

bool format_may_be_text(const struct text *bytes, const char *name, struct error *error)
{
    static const char *const OTHERS[][3] = {
        {"\xff\xd8\xff", "a JPEG picture", "of pictures, only a PNG is searched for a flame"},
        {"v/1\x01", "an OpenEXR picture", "of pictures, only a PNG is searched for a flame"},
        {"%PDF-", "a PDF document", "copy the scene into a plain text file"},
        {"{\\rtf", "rich text (RTF)", "save it as plain text"},
        {"BZh91", "packed by bzip2", "unpack it first"},
        {"\xfd"
         "7zXZ",
         "packed by xz", "unpack it first"},
        {"\x28\xb5\x2f\xfd", "packed by zstd", "unpack it first"},
        {"version https://git-lfs", "a Git LFS pointer", "fetch the file that it stands for"}};
    for (size_t k = 0; k < COUNT_OF(OTHERS); k++)
        if (strncmp(text_string(bytes), OTHERS[k][0], strlen(OTHERS[k][0])) == 0)
            return fail(error, STATUS_INPUT, "%s is %s; %s", name, OTHERS[k][1], OTHERS[k][2]);
    return true;
}

static bool name_other_format(const char *text, const char *name, struct error *error)
{
    const char *start = text + strspn(text, " \t\n");
    if (!*start && (has_extension(name, ".flame") || has_extension(name, ".flam3")))
        return fail(error, STATUS_INPUT, "%s is empty", name);
    if (strstr(text, "<IFS") || has_extension(name, ".chaos"))
        return fail(error, STATUS_INPUT,
                    "%s is a Chaotica world, which chaoswalk cannot read. It reads the flames of "
                    "flam3, Apophysis, Fractorium and JWildfire",
                    name);
    if (has_extension(name, ".ifsjson") || (*start == '{' && strstr(text, "\"Iterators\"")))
        return fail(
            error, STATUS_INPUT,
            "%s is a file of IFSRenderer, which chaoswalk cannot read. It reads the flames of "
            "flam3, Apophysis, Fractorium and JWildfire",
            name);
    if (palette_file_is(text))
        return fail(error, STATUS_INPUT, "%s is a palette, and not a scene; give it to --palette",
                    name);
    if (strcasestr(text, "<flame") || strcasestr(text, "<jwf-flame"))
        return fail(error, STATUS_INPUT,
                    "%s: there is no entry with any maps in this file: no flame in it has an xform",
                    name);
    if (strncasecmp(start, "<!DOCTYPE html", 14) == 0 || strncasecmp(start, "<html", 5) == 0)
        return fail(error, STATUS_INPUT,
                    "%s is a web page with no flame in it; was it saved in place of a download?",
                    name);
    if (is_markup(text))
        return fail(error, STATUS_INPUT, "%s is XML, but there is no flame in it", name);
    return true;
}

bool format_of_text(struct text *text, const char *name, enum scene_format *format,
                    struct error *error)
{
    *format = SCENE_YAML;
    if (format_has_maps_key(text_string(text)) && !is_markup(text_string(text)))
        return true;
    pasted_flame_mend(text);
    if (flame_find(text_string(text)).start) {
        *format = SCENE_FLAME;
        return true;
    }
    if (!name_other_format(text_string(text), name, error))
        return false;
    if (ifs_is(text_string(text)) || has_extension(name, ".ifs"))
        *format = SCENE_IFS;
    else if (has_extension(name, ".flame") || has_extension(name, ".flam3"))
        *format = SCENE_FLAME;
    return true;
}
