#include "system/file.h"

#include <stdio.h>

#include "system/path.h"
#include "system/windows/win32.h"

#include <aclapi.h>

/* Shared disks refuse much larger reads and writes. */
enum { LARGEST_PIECE = 16 << 20 };

/* No file can have this name. */
const char STANDARD_INPUT_PATH[] = "<standard input>";

static int open_standard_input(void)
{
    HANDLE self = GetCurrentProcess(), copy = INVALID_HANDLE_VALUE;
    const bool copied = succeeded(DuplicateHandle(self, GetStdHandle(STD_INPUT_HANDLE), self, &copy,
                                                  0, FALSE, DUPLICATE_SAME_ACCESS));
    return copied ? descriptor_of(copy) : -1;
}

/* A private file is kept from others by not sharing it. */
static int open_once(const wchar_t *path, enum opening opening)
{
    const DWORD access = opening == OPEN_TO_READ ? GENERIC_READ : GENERIC_READ | GENERIC_WRITE;
    const DWORD sharing = opening == OPEN_NEW_PRIVATE ? FILE_SHARE_DELETE : SHARE_ALL;
    const DWORD making = opening == OPEN_TO_READ   ? OPEN_EXISTING
                         : opening == OPEN_OR_MAKE ? OPEN_ALWAYS
                                                   : CREATE_NEW;
    HANDLE file = CreateFileW(path, access, sharing, NULL, making, FILE_ATTRIBUTE_NORMAL, NULL);
    succeeded(file != INVALID_HANDLE_VALUE);
    return descriptor_of(file);
}

int system_open(const char *path, enum opening opening)
{
    enum { ATTEMPTS = 100, PAUSE_MILLISECONDS = 10 };
    struct wide_path wide;
    if (strcmp(path, STANDARD_INPUT_PATH) == 0)
        return open_standard_input();
    if (!widen_path(path, &wide))
        return -1;
    int file = open_once(wide.text, opening);
    /* On some disks a deleted lock file blocks its name until its last waiter has closed it. */
    for (int k = 0; file < 0 && errno == EACCES && opening == OPEN_OR_MAKE && k < ATTEMPTS; k++) {
        Sleep(PAUSE_MILLISECONDS);
        file = open_once(wide.text, opening);
    }
    const DWORD attributes = file < 0 ? GetFileAttributesW(wide.text) : 0;
    if (attributes != INVALID_FILE_ATTRIBUTES && (attributes & FILE_ATTRIBUTE_DIRECTORY))
        errno = EISDIR;
    return file;
}

bool system_close(int descriptor)
{
    return succeeded(CloseHandle(handle_of(descriptor)));
}

int system_open_nameless(const char *folder, enum opening opening)
{
    (void)folder;
    (void)opening;
    errno = ENOSYS;
    return -1;
}

bool system_give_name(int nameless, const char *path)
{
    (void)nameless;
    (void)path;
    errno = ENOSYS;
    return false;
}

static int64_t read_piece(int descriptor, void *bytes, size_t length, OVERLAPPED *place)
{
    DWORD got = 0;
    const bool ok =
        ReadFile(handle_of(descriptor), bytes, (DWORD)min(length, LARGEST_PIECE), &got, place) ||
        GetLastError() == ERROR_HANDLE_EOF || GetLastError() == ERROR_BROKEN_PIPE;
    return succeeded(ok) ? (int64_t)got : -1;
}

int64_t system_read(int descriptor, void *bytes, size_t length)
{
    return read_piece(descriptor, bytes, length, NULL);
}

int64_t system_read_at(int descriptor, uint64_t offset, void *bytes, size_t length)
{
    OVERLAPPED place = {.Offset = (DWORD)offset, .OffsetHigh = (DWORD)(offset >> 32)};
    return read_piece(descriptor, bytes, length, &place);
}

bool system_write(int descriptor, const void *bytes, size_t length)
{
    DWORD put = 0;
    for (size_t done = 0; done < length; done += put)
        if (!succeeded(WriteFile(handle_of(descriptor), (const char *)bytes + done,
                                 (DWORD)min(length - done, LARGEST_PIECE), &put, NULL)))
            return false;
    return true;
}

int64_t system_seek(int descriptor, int64_t offset, int whence)
{
    _Static_assert(SEEK_SET == FILE_BEGIN && SEEK_CUR == FILE_CURRENT && SEEK_END == FILE_END, "");
    LARGE_INTEGER place = {.QuadPart = offset};
    const BOOL moved = SetFilePointerEx(handle_of(descriptor), place, &place, (DWORD)whence);
    return succeeded(moved) ? place.QuadPart : -1;
}

bool system_sync(int descriptor)
{
    return succeeded(FlushFileBuffers(handle_of(descriptor)));
}

void system_begin_sync(int descriptor)
{
    (void)descriptor;
}

void system_touch(int descriptor)
{
    FILETIME now;
    GetSystemTimeAsFileTime(&now);
    SetFileTime(handle_of(descriptor), NULL, NULL, &now);
}

bool system_lock(int descriptor, bool wait)
{
    const DWORD flags = LOCKFILE_EXCLUSIVE_LOCK | (wait ? 0 : LOCKFILE_FAIL_IMMEDIATELY);
    if (succeeded(LockFileEx(handle_of(descriptor), flags, 0, MAXLONG, 0, &(OVERLAPPED){0})))
        return true;
    if (errno == ENOSYS || errno == EINVAL)
        errno = ENOLCK;
    return false;
}

static void set_access_list(int descriptor, PSECURITY_DESCRIPTOR old, ACL *list)
{
    SECURITY_DESCRIPTOR_CONTROL control = 0;
    DWORD revision = 0;
    GetSecurityDescriptorControl(old, &control, &revision);
    const SECURITY_INFORMATION inheriting = control & SE_DACL_PROTECTED
                                                ? PROTECTED_DACL_SECURITY_INFORMATION
                                                : UNPROTECTED_DACL_SECURITY_INFORMATION;
    HANDLE file = ReOpenFile(handle_of(descriptor), READ_CONTROL | WRITE_DAC, SHARE_ALL, 0);
    if (file == INVALID_HANDLE_VALUE)
        return;
    SetSecurityInfo(file, SE_FILE_OBJECT, DACL_SECURITY_INFORMATION | inheriting, NULL, NULL, list,
                    NULL);
    CloseHandle(file);
}

void system_copy_permissions(const char *path, int descriptor)
{
    PSECURITY_DESCRIPTOR old = NULL;
    ACL *list = NULL;
    const int file = open_existing(path, READ_CONTROL, 0);
    if (file < 0)
        return;
    if (GetSecurityInfo(handle_of(file), SE_FILE_OBJECT, DACL_SECURITY_INFORMATION, NULL, NULL,
                        &list, NULL, &old) == ERROR_SUCCESS &&
        list)
        set_access_list(descriptor, old, list);
    LocalFree(old);
    system_close(file);
}

/* Windows counts in steps of 100 ns from the year 1601. */
static struct timespec time_of(LARGE_INTEGER steps)
{
    static const LONGLONG STEPS_A_SECOND = 10000000, SECONDS_TO_1970 = 11644473600;
    return (struct timespec){steps.QuadPart / STEPS_A_SECOND - SECONDS_TO_1970,
                             (long)(steps.QuadPart % STEPS_A_SECOND * 100)};
}

bool system_facts(int descriptor, struct file_facts *facts)
{
    HANDLE file = handle_of(descriptor);
    BY_HANDLE_FILE_INFORMATION about;
    FILE_BASIC_INFO times;
    *facts = (struct file_facts){.kind = FILE_OTHER};
    if (GetFileType(file) != FILE_TYPE_DISK)
        return true;
    if (!succeeded(GetFileInformationByHandle(file, &about) &&
                   GetFileInformationByHandleEx(file, FileBasicInfo, &times, sizeof times)))
        return false;
    *facts = (struct file_facts){
        .kind = about.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY ? FILE_FOLDER : FILE_REGULAR,
        .size = (uint64_t)about.nFileSizeHigh << 32 | about.nFileSizeLow,
        .disk = about.dwVolumeSerialNumber,
        .number = (uint64_t)about.nFileIndexHigh << 32 | about.nFileIndexLow,
        .modified = time_of(times.LastWriteTime).tv_sec,
        /* FAT keeps no time of change. */
        .changed = time_of(times.ChangeTime.QuadPart ? times.ChangeTime : times.LastWriteTime)};
    return true;
}

/*
 * Windows would only say that there is no such file, and a draft would fail at its very end. A
 * colon would name a hidden stream inside another file. False sets errno.
 */
static bool is_allowed(const char *name)
{
    enum { LONGEST_NAME = 255 };
    const int units = MultiByteToWideChar(CP_UTF8, 0, name, -1, NULL, 0) - 1;
    errno = units > LONGEST_NAME ? ENAMETOOLONG : EILSEQ;
    return units <= LONGEST_NAME && !strpbrk(name, "<>:\"|?*");
}

static bool find_facts(const char *path, DWORD flags, struct file_facts *facts)
{
    if (!is_allowed(path_name(path)))
        return false;
    const int file = open_existing(path, FILE_READ_ATTRIBUTES, flags);
    if (file < 0)
        return false;
    const bool found = system_facts(file, facts);
    CloseHandle(handle_of(file));
    return found;
}

bool system_facts_at(const char *path, struct file_facts *facts)
{
    return find_facts(path, 0, facts);
}

bool system_facts_of_name(const char *path, struct file_facts *facts)
{
    return find_facts(path, FILE_FLAG_OPEN_REPARSE_POINT, facts);
}
