#include "system/path.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <wchar.h>

#include "system/file.h"
#include "system/windows/win32.h"

const char PATH_SEPARATORS[] = "/\\", PROGRAM_ENDING[] = ".exe";

const char *path_name(const char *path)
{
    if (isalpha((unsigned char)path[0]) && path[1] == ':')
        path += 2;
    for (const char *separator; (separator = strpbrk(path, PATH_SEPARATORS));)
        path = separator + 1;
    return path;
}

bool system_exists(const char *path)
{
    struct wide_path wide;
    return strcmp(path, STANDARD_INPUT_PATH) == 0 ||
           (widen_path(path, &wide) &&
            succeeded(GetFileAttributesW(wide.text) != INVALID_FILE_ATTRIBUTES));
}

bool system_may_write(const char *path)
{
    const int file = open_existing(path, FILE_WRITE_DATA, 0);
    return file >= 0 && system_close(file);
}

bool system_delete(const char *path)
{
    struct wide_path wide;
    return widen_path(path, &wide) && succeeded(DeleteFileW(wide.text));
}

bool system_make_folder(const char *path)
{
    struct wide_path wide;
    if (system_exists(
            path)) { /* for the root of a drive, Windows would say that access is denied */
        errno = EEXIST;
        return false;
    }
    return widen_path(path, &wide) && succeeded(CreateDirectoryW(wide.text, NULL));
}

bool system_delete_folder(const char *path)
{
    struct wide_path wide;
    return widen_path(path, &wide) && succeeded(RemoveDirectoryW(wide.text));
}

/* Each user has a temporary folder of their own, and a folder in it inherits its permissions. */
bool system_make_private_folder(const char *path)
{
    return system_make_folder(path) || errno == EEXIST;
}

struct listing {
    HANDLE search; /* invalid if the folder is empty */
    WIN32_FIND_DATAW next;
    bool has_next;
    int failure;
    char *name;
};

struct listing *listing_open(const char *folder)
{
    struct file_facts facts;
    struct wide_path pattern;
    if (!system_facts_at(folder, &facts) || !widen_path(folder, &pattern))
        return NULL;
    errno = ENOTDIR;
    struct listing *listing = facts.kind == FILE_FOLDER ? calloc(1, sizeof *listing) : NULL;
    if (!listing)
        return NULL;
    wcscat(pattern.text, pattern.text[wcslen(pattern.text) - 1] == L'\\' ? L"*" : L"\\*");
    listing->search = FindFirstFileW(pattern.text, &listing->next);
    listing->has_next = succeeded(listing->search != INVALID_HANDLE_VALUE);
    listing->failure = listing->has_next || errno == ENOENT ? 0 : errno;
    return listing;
}

const char *listing_next(struct listing *listing)
{
    while (listing->has_next) {
        free(listing->name);
        listing->name = utf8_of(listing->next.cFileName);
        listing->has_next = FindNextFileW(listing->search, &listing->next);
        if (!listing->name || (!listing->has_next && GetLastError() != ERROR_NO_MORE_FILES))
            listing->failure = EIO;
        if (listing->name && strcmp(listing->name, ".") != 0 && strcmp(listing->name, "..") != 0)
            return listing->name;
    }
    errno = listing->failure;
    return NULL;
}

void listing_close(struct listing *listing)
{
    if (!listing)
        return;
    if (listing->search != INVALID_HANDLE_VALUE)
        FindClose(listing->search);
    free(listing->name);
    free(listing);
}

/* `length` is what the call that filled in `path` returned. The mark of a long path is removed. */
static char *take_path(DWORD length, struct wide_path *path)
{
    static const wchar_t MARK[] = L"\\\\?\\", REMOTE_MARK[] = L"\\\\?\\UNC\\";
    wchar_t *text = path->text;
    errno = ENAMETOOLONG;
    if (!succeeded(length > 0) || length >= LONGEST_PATH)
        return NULL;
    if (wcsncmp(text, REMOTE_MARK, wcslen(REMOTE_MARK)) == 0) {
        text += wcslen(REMOTE_MARK) - 2;
        *text = L'\\';
    } else if (wcsncmp(text, MARK, wcslen(MARK)) == 0 && text[wcslen(MARK) + 1] == L':') {
        text += wcslen(MARK);
    }
    return utf8_of(text);
}

char *system_real_path(const char *path)
{
    struct wide_path real;
    const int file = open_existing(path, FILE_READ_ATTRIBUTES, 0);
    if (file < 0)
        return NULL;
    char *found =
        take_path(GetFinalPathNameByHandleW(handle_of(file), real.text, LONGEST_PATH, 0), &real);
    system_close(file);
    return found;
}

char *system_working_folder(void)
{
    struct wide_path path;
    return take_path(GetCurrentDirectoryW(LONGEST_PATH, path.text), &path);
}

char *system_cache_folder(void)
{
    struct wide_path path;
    return take_path(GetEnvironmentVariableW(L"LOCALAPPDATA", path.text, LONGEST_PATH), &path);
}

char *system_temporary_folder(void)
{
    struct wide_path path;
    return take_path(GetTempPathW(LONGEST_PATH, path.text), &path);
}

char *system_program_path(void)
{
    struct wide_path path;
    return take_path(GetModuleFileNameW(NULL, path.text, LONGEST_PATH), &path);
}

/* This also keeps the library from being unloaded, since abandoned threads sleep in its code. */
char *system_module_path(void)
{
    struct wide_path path;
    HMODULE module = NULL;
    if (!GetModuleHandleExA(GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_PIN,
                            PATH_SEPARATORS, &module))
        return NULL;
    return take_path(GetModuleFileNameW(module, path.text, LONGEST_PATH), &path);
}
