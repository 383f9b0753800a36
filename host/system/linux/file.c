#include "system/file.h"

#include <errno.h>
#include <fcntl.h>
#include <stdio.h>
#include <sys/xattr.h>
#include <unistd.h>

#include "system/posix/posix.h"

enum { LONGEST_ACCESS_LIST = 8192 };

int system_open_nameless(const char *folder, enum opening opening)
{
    /* Such a file can be linked to a name only through /proc, so that must be mounted. */
    if (access("/proc/self/fd", F_OK) != 0)
        return -1;
    return open(folder, O_TMPFILE | O_RDWR | O_CLOEXEC, mode_of(opening));
}

bool system_give_name(int nameless, const char *path)
{
    char self[64];
    snprintf(self, sizeof self, "/proc/self/fd/%d", nameless);
    return linkat(AT_FDCWD, self, AT_FDCWD, path, AT_SYMLINK_FOLLOW) == 0;
}

void system_begin_sync(int descriptor)
{
    sync_file_range(descriptor, 0, 0, SYNC_FILE_RANGE_WRITE);
}

/* Not flock, which some cluster file systems lack and others hold within one node only. */
int native_lock(int descriptor, bool wait)
{
    struct flock whole = {.l_type = F_WRLCK, .l_whence = SEEK_SET};
    const int result = fcntl(descriptor, wait ? F_OFD_SETLKW : F_OFD_SETLK, &whole);
    if (result != 0 && errno == EACCES)
        errno = EAGAIN;
    return result;
}

void native_copy_access_list(const char *path, int descriptor)
{
    static const char NAME[] = "system.posix_acl_access";
    char list[LONGEST_ACCESS_LIST];
    const ssize_t length = getxattr(path, NAME, list, sizeof list);
    if (length > 0)
        fsetxattr(descriptor, NAME, list, (size_t)length, 0);
    else if (length < 0 && errno == ENODATA)
        fremovexattr(descriptor, NAME); /* the one that it inherited from its folder */
}
