#include "readers/files/pack.h"

#include <stdlib.h>
#include <string.h>

#include "base/quantity.h"
#include "base/unicode.h"

enum { LONGEST_LISTING = 3000 };

void pack_add(struct pack *pack, struct pack_text within, const char *name, const char *start,
              size_t length)
{
    const struct pack_entry *last =
        pack->entries.count ? &pack->entries.items[pack->entries.count - 1] : NULL;
    if (last && last->within.text != within.text)
        last = NULL;
    unsigned line = last ? last->line : 1;
    for (const char *at = last ? last->start : within.text; at < start; at++)
        line += *at == '\n';
    APPEND(pack->entries, (struct pack_entry){name, start, length, line, within});
}

static bool are_same_name(const char *a, const char *b)
{
    struct arena arena = {0};
    const bool same = strcmp(unicode_lower(a, &arena), unicode_lower(b, &arena)) == 0;
    arena_free(&arena);
    return same;
}

bool pack_find(const struct pack *pack, const char *wanted, size_t *index, struct error *error)
{
    uint64_t number = 1;
    if (!pack->entries.count)
        return fail(error, STATUS_INPUT, "%s: there is no entry with any maps in this file",
                    pack->path);
    if (!wanted || (parse_whole(wanted, &number) && number >= 1 && number <= pack->entries.count)) {
        *index = (size_t)number - 1;
        return true;
    }
    for (*index = 0; *index < pack->entries.count; ++*index)
        if (are_same_name(pack->entries.items[*index].name, wanted))
            return true;
    struct text list = {0};
    for (size_t i = 0; i < pack->entries.count && list.length < LONGEST_LISTING; i++)
        text_printf(&list, "\n  %zu %s", i + 1, pack->entries.items[i].name);
    error_set(error, STATUS_INPUT, "%s has no entry '%s'; it has %zu:%s%s", pack->path, wanted,
              pack->entries.count, list.data,
              list.length < LONGEST_LISTING ? ""
                                            : "\n  ... `chaoswalk scenes FILE` lists them all");
    text_free(&list);
    return false;
}

void pack_free(struct pack *pack)
{
    free(pack->entries.items);
    warnings_free(&pack->warnings);
    arena_free(&pack->arena);
    *pack = (struct pack){0};
}
