/* What the files of this folder share: Windows' handles, errors and UTF-16, in our terms. */
#pragma once

#define WIN32_LEAN_AND_MEAN
#include <stdbool.h>
#include <windows.h>

/* Only 32 bits of a handle matter, so it serves as a descriptor. An invalid one is -1. */
static inline int descriptor_of(HANDLE handle)
{
    return HandleToLong(handle);
}

static inline HANDLE handle_of(int descriptor)
{
    return LongToHandle(descriptor);
}

/* Takes the result of a call to Windows, and sets errno if that has failed. */
bool succeeded(BOOL result);

/* The caller frees these. They are NULL, with errno set, on failure. */
wchar_t *wide_of(const char *utf8);
char *utf8_of(const wchar_t *wide);

/* A path as Windows takes it: absolute, and marked if it is over the old limit of 260 characters.
 */
enum { LONGEST_PATH = 4096 };
struct wide_path {
    wchar_t text[LONGEST_PATH];
};
bool widen_path(const char *path, struct wide_path *wide);

/* We let others read, write, rename and delete what we have open, as POSIX does. */
enum { SHARE_ALL = FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE };

/* Opens a file or a folder that exists. Returns as system_open does. */
int open_existing(const char *path, DWORD access, DWORD flags);
