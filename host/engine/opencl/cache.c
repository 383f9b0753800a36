#include "engine/opencl/cache.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/file.h"
#include "base/hash.h"

enum { LARGEST_ENTRY = 1 << 28 };

static const char *cache_home(struct arena *arena)
{
    return arena_adopt(arena, system_cache_folder());
}

static const char *entry_path(const char *kind, uint64_t key, struct arena *arena)
{
    const char *home = cache_home(arena);
    return home ? arena_format(arena, "%s/chaoswalk/%016" PRIx64 ".%s", home, key, kind) : NULL;
}

/* An entry ends with a checksum of its key and its contents. */
bool cache_load(const char *kind, uint64_t key, struct text *contents)
{
    struct arena scratch = {0};
    struct error ignored;
    const char *path = entry_path(kind, key, &scratch);
    uint64_t checksum = 0;
    bool found = path ? file_read(path, LARGEST_ENTRY, contents, &ignored) : false;
    found = found && contents->length > sizeof checksum;
    if (found) {
        contents->length -= sizeof checksum;
        memcpy(&checksum, contents->data + contents->length, sizeof checksum);
        found = checksum == hash_bytes(key, contents->data, contents->length);
    }
    arena_free(&scratch);
    return found;
}

void cache_store(const char *kind, uint64_t key, const void *bytes, size_t length)
{
    struct arena scratch = {0};
    struct error ignored;
    struct text entry = {0};
    const char *path = entry_path(kind, key, &scratch);
    const uint64_t checksum = hash_bytes(key, bytes, length);
    text_append(&entry, bytes, length);
    text_append(&entry, &checksum, sizeof checksum);
    if (path && folder_make(arena_format(&scratch, "%s/chaoswalk", cache_home(&scratch)), &ignored))
        file_write(path, entry.data, entry.length, &ignored);
    text_free(&entry);
    arena_free(&scratch);
}
