/* Replacing a file, which Windows resists while anybody has it open. */
#include <stdlib.h>
#include <wchar.h>

#include "system/path.h"
#include "system/windows/win32.h"

/* Virus scanners and indexers hold a new file for a moment. */
enum { ATTEMPTS = 30, PAUSE_MILLISECONDS = 100 };

/* One step, even if the old file is being read. It needs NTFS, and Windows 10 of 2017. */
static bool rename_as_posix(const char *from, const wchar_t *to)
{
    enum { RENAME_WITH_FLAGS = 22, REPLACE = 1, AS_POSIX = 2 };
    struct {
        DWORD flags;
        HANDLE folder;
        DWORD name_bytes;
        wchar_t name[LONGEST_PATH];
    } request = {REPLACE | AS_POSIX, NULL, (DWORD)(wcslen(to) * sizeof *to)};
    wcscpy(request.name, to);
    const int file = open_existing(from, DELETE | SYNCHRONIZE, FILE_FLAG_WRITE_THROUGH);
    if (file < 0)
        return false;
    const bool renamed = SetFileInformationByHandle(
        handle_of(file), (FILE_INFO_BY_HANDLE_CLASS)RENAME_WITH_FLAGS, &request, sizeof request);
    CloseHandle(handle_of(file));
    return renamed;
}

static bool move(const wchar_t *from, const wchar_t *to)
{
    return succeeded(MoveFileExW(from, to, MOVEFILE_REPLACE_EXISTING | MOVEFILE_WRITE_THROUGH));
}

/*
 * Other disks let a file that is being read be renamed, but not replaced. If the power fails
 * between the two steps, the old file is found under the new one's name with .old added.
 */
static bool move_in_two_steps(const wchar_t *from, const wchar_t *to)
{
    struct wide_path aside;
    if (GetFileAttributesW(to) & (FILE_ATTRIBUTE_READONLY | FILE_ATTRIBUTE_DIRECTORY))
        return false;
    wcscat(wcscpy(aside.text, from), L".old");
    if (!move(to, aside.text))
        return false;
    const bool moved = move(from, to);
    if (moved)
        DeleteFileW(aside.text);
    else
        MoveFileW(aside.text, to);
    return moved;
}

bool system_rename(const char *from, const char *to)
{
    struct wide_path source, target;
    if (!widen_path(from, &source) || !widen_path(to, &target))
        return false;
    for (int attempt = 1;; attempt++) {
        if (rename_as_posix(from, target.text) || move(source.text, target.text) ||
            (errno == EACCES && move_in_two_steps(source.text, target.text)))
            return true;
        if (errno != EBUSY || attempt == ATTEMPTS)
            return false;
        Sleep(PAUSE_MILLISECONDS);
    }
}
