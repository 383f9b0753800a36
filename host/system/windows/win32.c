#include "system/windows/win32.h"

#include <errno.h>
#include <stdlib.h>
#include <wchar.h>

static int errno_of(DWORD code)
{
    static const struct {
        int cause;
        DWORD codes[8];
    } MEANINGS[] = {
        {ENOENT,
         {ERROR_FILE_NOT_FOUND, ERROR_PATH_NOT_FOUND, ERROR_INVALID_NAME, ERROR_BAD_PATHNAME,
          ERROR_INVALID_DRIVE, ERROR_BAD_NETPATH, ERROR_BAD_NET_NAME}},
        {EACCES, {ERROR_ACCESS_DENIED, ERROR_NETWORK_ACCESS_DENIED, ERROR_DELETE_PENDING}},
        {EEXIST, {ERROR_FILE_EXISTS, ERROR_ALREADY_EXISTS}},
        {EBUSY, {ERROR_SHARING_VIOLATION, ERROR_USER_MAPPED_FILE}},
        {EAGAIN, {ERROR_LOCK_VIOLATION}},
        {ENOSPC, {ERROR_DISK_FULL, ERROR_HANDLE_DISK_FULL}},
        {ENOMEM, {ERROR_NOT_ENOUGH_MEMORY, ERROR_OUTOFMEMORY, ERROR_COMMITMENT_LIMIT}},
        {ENOSYS, {ERROR_NOT_SUPPORTED, ERROR_INVALID_FUNCTION, ERROR_CALL_NOT_IMPLEMENTED}},
        {ENOTDIR, {ERROR_DIRECTORY}},
        {ENOTEMPTY, {ERROR_DIR_NOT_EMPTY}},
        {ENAMETOOLONG, {ERROR_FILENAME_EXCED_RANGE}},
        {EILSEQ, {ERROR_NO_UNICODE_TRANSLATION}},
        {EFBIG, {ERROR_FILE_TOO_LARGE}},
        {EROFS, {ERROR_WRITE_PROTECT}},
        {EMFILE, {ERROR_TOO_MANY_OPEN_FILES}},
        {EINVAL, {ERROR_INVALID_PARAMETER}},
    };
    for (size_t k = 0; k < ARRAYSIZE(MEANINGS); k++)
        for (const DWORD *listed = MEANINGS[k].codes; *listed; listed++)
            if (*listed == code)
                return MEANINGS[k].cause;
    return EIO;
}

bool succeeded(BOOL result)
{
    if (!result)
        errno = errno_of(GetLastError());
    return result;
}

wchar_t *wide_of(const char *utf8)
{
    const int length = MultiByteToWideChar(CP_UTF8, MB_ERR_INVALID_CHARS, utf8, -1, NULL, 0);
    wchar_t *wide = succeeded(length) ? calloc((size_t)length, sizeof *wide) : NULL;
    if (wide)
        MultiByteToWideChar(CP_UTF8, 0, utf8, -1, wide, length);
    return wide;
}

char *utf8_of(const wchar_t *wide)
{
    const int length = WideCharToMultiByte(CP_UTF8, 0, wide, -1, NULL, 0, NULL, NULL);
    char *utf8 = succeeded(length) ? malloc((size_t)length) : NULL;
    if (utf8)
        WideCharToMultiByte(CP_UTF8, 0, wide, -1, utf8, length, NULL, NULL);
    return utf8;
}

/* C:\a becomes \\?\C:\a, and \\server\a becomes \\?\UNC\server\a. */
static void mark_as_long(wchar_t *path)
{
    const bool is_remote = path[0] == L'\\';
    if (is_remote && (path[2] == L'?' || path[2] == L'.'))
        return;
    const wchar_t *mark = is_remote ? L"\\\\?\\UNC" : L"\\\\?\\", *rest = path + is_remote;
    wmemmove(path + wcslen(mark), rest, wcslen(rest) + 1);
    wmemcpy(path, mark, wcslen(mark));
}

bool widen_path(const char *path, struct wide_path *wide)
{
    enum { ROOM = LONGEST_PATH - 8, LONGEST_UNMARKED = MAX_PATH - 16 };
    wchar_t *given = wide_of(path);
    if (!given)
        return false;
    const DWORD length = GetFullPathNameW(given, ROOM, wide->text, NULL);
    free(given);
    if (length == 0 || length >= ROOM) {
        errno = length ? ENAMETOOLONG : ENOENT;
        return false;
    }
    if (length > LONGEST_UNMARKED)
        mark_as_long(wide->text);
    return true;
}

int open_existing(const char *path, DWORD access, DWORD flags)
{
    struct wide_path wide;
    if (!widen_path(path, &wide))
        return -1;
    HANDLE file = CreateFileW(wide.text, access, SHARE_ALL, NULL, OPEN_EXISTING,
                              FILE_FLAG_BACKUP_SEMANTICS | flags, NULL);
    succeeded(file != INVALID_HANDLE_VALUE);
    return descriptor_of(file);
}
