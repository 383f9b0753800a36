#include "device/cache.h"

#include <inttypes.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/file.h"
#include "base/hash.h"
#include "base/memory.h"

enum { LARGEST_ENTRY = 1 << 28 };

static const char *cache_home(struct arena *arena)
{
    const char *given = getenv("XDG_CACHE_HOME"), *home = getenv("HOME");
    return given && *given ? given : home && *home ? arena_format(arena, "%s/.cache", home) : NULL;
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
    bool found = path && file_read(path, LARGEST_ENTRY, contents, &ignored) &&
                 contents->length > sizeof checksum;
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

/* Code is run from the folder, so nobody else may have made it or may write to it. */
static bool make_private_folder(const char *path)
{
    struct stat status;
    mkdir(path, S_IRWXU);
    return lstat(path, &status) == 0 && S_ISDIR(status.st_mode) && status.st_uid == geteuid() &&
           !(status.st_mode & (S_IWGRP | S_IWOTH));
}

void cache_prepare_drivers(void)
{
    struct arena scratch = {0};
    struct error ignored;
    const char *home = cache_home(&scratch), *temporary = getenv("TMPDIR");
    /* Or PoCL would compile each kernel twice: for the first launch, and for our cache. */
    setenv("POCL_WORK_GROUP_SPECIALIZATION", "0", 0);
    const char *usual = home ? arena_format(&scratch, "%s/pocl", home) : NULL;
    if (!getenv("POCL_CACHE_DIR") &&
        !(usual && folder_make(usual, &ignored) && access(usual, W_OK) == 0)) {
        const char *other = arena_format(&scratch, "%s/chaoswalk-pocl-%u",
                                         temporary && *temporary ? temporary : "/tmp", geteuid());
        if (make_private_folder(other))
            setenv("POCL_CACHE_DIR", other, 1);
    }
    arena_free(&scratch);
}
