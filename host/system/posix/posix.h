/* What the files of this folder share with those of linux and macos. */
#pragma once

#include <sys/types.h>

#include "system/file.h"

/* The mode of a file that is made. */
static inline mode_t mode_of(enum opening opening)
{
    return opening == OPEN_NEW_PRIVATE ? 0600 : 0666;
}

/* POSIX leaves these to each system. Those that return a number do so as its calls do. */

/* Both ends are closed on exec. */
int native_pipe(int ends[2]);

/* See system_lock. */
int native_lock(int descriptor, bool wait);

/* Gives the open file the access control list of the file at `path`, as far as that is allowed. */
void native_copy_access_list(const char *path, int descriptor);
