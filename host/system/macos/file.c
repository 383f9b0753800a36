#include "system/file.h"

#include <errno.h>
#include <sys/acl.h>
#include <sys/file.h>

#include "system/posix/posix.h"

int system_open_nameless(const char *folder, enum opening opening)
{
    (void)folder;
    (void)opening;
    errno = ENOTSUP;
    return -1;
}

bool system_give_name(int nameless, const char *path)
{
    (void)nameless;
    (void)path;
    errno = ENOTSUP;
    return false;
}

void system_begin_sync(int descriptor)
{
    (void)descriptor;
}

int native_lock(int descriptor, bool wait)
{
    return flock(descriptor, wait ? LOCK_EX : LOCK_EX | LOCK_NB);
}

void native_copy_access_list(const char *path, int descriptor)
{
    acl_t list = acl_get_file(path, ACL_TYPE_EXTENDED);
    if (list) {
        acl_set_fd_np(descriptor, list, ACL_TYPE_EXTENDED);
        acl_free(list);
    }
}
