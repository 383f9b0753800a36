#include "base/file.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

/* Whether an errno blames the path that was given, rather than the disk or the machine. */
static bool blames_path(int cause)
{
    return cause == ENOENT || cause == ENOTDIR || cause == EISDIR || cause == EACCES ||
           cause == EPERM || cause == ELOOP || cause == ENAMETOOLONG;
}

bool file_exists(const char *path)
{
    return system_exists(path) || !blames_path(errno);
}

bool file_is_regular(const char *path)
{
    struct file_facts facts;
    return system_facts_at(path, &facts) && facts.kind == FILE_REGULAR;
}

bool file_is_at(int descriptor, const char *path)
{
    struct file_facts held, named;
    return system_facts(descriptor, &held) && system_facts_at(path, &named) &&
           held.number == named.number;
}

bool file_fail_to_read(const char *path, struct error *error)
{
    const int cause = errno;
    if (blames_path(cause))
        error_set_cause(error, STATUS_INPUT, cause, "cannot read %s: %s", path, strerror(cause));
    else
        error_set_cause(error, STATUS_FAILURE, cause,
                        "cannot read %s: %s. The file itself may be sound; keep it, and try again",
                        path, strerror(cause));
    error_note_path(error, path);
    return false;
}

/* Returns an errno: 0 for success, and EFBIG for a file that is over the limit. */
static int read_rest(int descriptor, size_t limit, struct text *contents)
{
    struct file_facts facts;
    char piece[1 << 16];
    if (system_facts(descriptor, &facts) && facts.size > limit)
        return EFBIG;
    while (contents->length <= limit) {
        const int64_t got = system_read(descriptor, piece, sizeof piece);
        if (got <= 0)
            return got < 0 ? errno : 0;
        text_append(contents, piece, (size_t)got);
    }
    return EFBIG;
}

/* As `read_rest`. On failure `contents` is as it was. */
static int read_whole(const char *path, size_t limit, struct text *contents)
{
    const size_t length_before = contents->length;
    const int descriptor = system_open(path, OPEN_TO_READ);
    if (descriptor < 0)
        return errno;
    const int cause = read_rest(descriptor, limit, contents);
    system_close(descriptor);
    if (cause && contents->data) {
        contents->length = length_before;
        contents->data[length_before] = '\0';
    }
    return cause;
}

bool file_read(const char *path, size_t limit, struct text *contents, struct error *error)
{
    int cause = ESTALE;
    for (int attempt = 0; attempt < STALE_FILE_ATTEMPTS && cause == ESTALE; attempt++)
        cause = read_whole(path, limit, contents);
    if (cause == EFBIG)
        return fail(error, STATUS_INPUT, "%s is larger than the limit of %zu MiB", path,
                    limit >> 20);
    errno = cause;
    return cause ? file_fail_to_read(path, error) : true;
}

bool file_read_at(int descriptor, uint64_t offset, void *bytes, size_t length)
{
    for (size_t done = 0; done < length;) {
        errno = 0;
        const int64_t got =
            system_read_at(descriptor, offset + done, (char *)bytes + done, length - done);
        if (got <= 0)
            return false;
        done += (size_t)got;
    }
    return true;
}

bool folder_make(const char *path, struct error *error)
{
    char *parents = allocated(strdup(path));
    for (char *end = parents; (end = strpbrk(end, PATH_SEPARATORS)); *end++ = '/') {
        *end = '\0';
        system_make_folder(parents);
    }
    free(parents);
    if (!system_make_folder(path) && errno != EEXIST)
        return fail_errno(error, "make the folder", path);
    return true;
}
