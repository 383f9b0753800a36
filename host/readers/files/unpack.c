#include "readers/files/unpack.h"

#include <archive.h>
#include <archive_entry.h>
#include <stdlib.h>
#include <string.h>

#include "base/encoding.h"
#include "system/text.h"

static bool begins_with(const struct text *bytes, const char *mark)
{
    return bytes->length >= strlen(mark) && memcmp(bytes->data, mark, strlen(mark)) == 0;
}

bool is_archive(const struct text *bytes)
{
    return begins_with(bytes, "PK\3\4") || begins_with(bytes, "PK\5\6") ||
           begins_with(bytes, "\x1f\x8b") || begins_with(bytes, "Rar!\x1a") ||
           begins_with(bytes, "7z\xbc\xaf");
}

static bool damaged(struct archive *archive, struct error *error)
{
    const char *cause = archive_error_string(archive);
    return fail(error, STATUS_INPUT, "the archive is damaged, cut short or locked: %s",
                cause ? cause : "no reason given");
}

/* The sizes that an archive states are not trusted: `room` counts down what really comes out. */
static bool read_member(struct archive *archive, struct text *bytes, size_t *room,
                        struct error *error)
{
    char piece[1 << 16];
    la_ssize_t got = 0;
    while ((got = archive_read_data(archive, piece, sizeof piece)) > 0) {
        if ((size_t)got > *room)
            return fail(error, STATUS_INPUT, "it unpacks to more than the limit of %d MiB",
                        MOST_UNPACKED_BYTES >> 20);
        *room -= (size_t)got;
        text_append(bytes, piece, (size_t)got);
    }
    return got == 0 || damaged(archive, error);
}

/* A name that is not marked as UTF-8 often is all the same. If not, a zip's is in DOS's code page.
 */
static char *name_of(struct archive *archive, struct archive_entry *entry)
{
    const int format = archive_format(archive) & ARCHIVE_FORMAT_BASE_MASK;
    const char *stored = format == ARCHIVE_FORMAT_RAW ? "" : archive_entry_pathname(entry);
    struct text name = {0};
    if (!stored)
        return NULL;
    text_add(&name, stored);
    encoding_make_utf8(&name, format == ARCHIVE_FORMAT_ZIP ? "CP437" : "WINDOWS-1252");
    return name.data;
}

static bool read_members(struct archive *archive, member_list *members, struct error *error)
{
    size_t room = MOST_UNPACKED_BYTES;
    for (size_t count = 0; count <= MOST_UNPACKED_FILES; count++) {
        struct archive_entry *entry = NULL;
        const int status = archive_read_next_header(archive, &entry);
        if (status == ARCHIVE_EOF)
            return true;
        if (status != ARCHIVE_OK && status != ARCHIVE_WARN)
            return damaged(archive, error);
        APPEND(*members, (struct member){name_of(archive, entry)});
        if (!read_member(archive, &members->items[members->count - 1].bytes, &room, error))
            return false;
    }
    return fail(error, STATUS_INPUT, "it has more than the limit of %d files", MOST_UNPACKED_FILES);
}

bool archive_unpack(const struct text *bytes, member_list *members, struct error *error)
{
    if (bytes->data[0] == 'R' || bytes->data[0] == '7')
        return fail(error, STATUS_INPUT,
                    "it is a %s archive; unpack it first, or pack it as a .zip",
                    bytes->data[0] == 'R' ? "RAR" : "7-Zip");
    /* libarchive converts names for the thread's locale, and drops those that it cannot show. */
    void *usual = system_enter_utf8_locale();
    struct archive *archive = allocated(archive_read_new());
    if (bytes->data[0] == 'P') {
        archive_read_support_format_zip(archive);
    } else {
        archive_read_support_filter_gzip(archive);
        archive_read_support_format_tar(archive);
        archive_read_support_format_raw(archive);
    }
    const bool opened = archive_read_open_memory(archive, bytes->data, bytes->length) == ARCHIVE_OK;
    const bool ok = opened ? read_members(archive, members, error) : damaged(archive, error);
    archive_read_free(archive);
    system_leave_utf8_locale(usual);
    return ok;
}

void members_free(member_list *members)
{
    for (size_t k = 0; k < members->count; k++) {
        free(members->items[k].name);
        text_free(&members->items[k].bytes);
    }
    free(members->items);
    *members = (member_list){0};
}
