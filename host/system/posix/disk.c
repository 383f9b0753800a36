#include "system/disk.h"

#include <errno.h>
#include <fcntl.h>
#include <stdbool.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

struct disk system_disk_of(const char *folder)
{
    struct stat about;
    struct statvfs room;
    /* File systems that do not know their size, as many of FUSE's, say that it is 0. */
    if (stat(folder, &about) != 0 || statvfs(folder, &room) != 0 || room.f_blocks == 0)
        return (struct disk){.free_bytes = NO_LIMIT};
    const uint64_t blocks = geteuid() == 0 ? room.f_bfree : room.f_bavail;
    return (struct disk){(uint64_t)about.st_dev, blocks * room.f_frsize};
}

uint64_t system_largest_file(void)
{
    struct rlimit limit;
    if (getrlimit(RLIMIT_FSIZE, &limit) != 0 || limit.rlim_cur == RLIM_INFINITY)
        return NO_LIMIT;
    return limit.rlim_cur;
}

#if defined(STATX_ATTR_MOUNT_ROOT)

static bool has_attribute(const char *path, uint64_t attributes)
{
    struct statx about;
    return statx(AT_FDCWD, path, 0, 0, &about) == 0 && (about.stx_attributes & attributes);
}

static bool is_locked(const char *path)
{
    return has_attribute(path, STATX_ATTR_IMMUTABLE | STATX_ATTR_APPEND);
}

/* As a single file that is given to a container is. */
static bool is_mount_point(const char *path)
{
    return has_attribute(path, STATX_ATTR_MOUNT_ROOT);
}

#else

static bool is_locked(const char *path)
{
#ifdef UF_IMMUTABLE
    struct stat about;
    return stat(path, &about) == 0 &&
           (about.st_flags & (UF_IMMUTABLE | SF_IMMUTABLE | UF_APPEND | SF_APPEND));
#else
    (void)path;
    return false;
#endif
}

static bool is_mount_point(const char *path)
{
    (void)path;
    return false;
}

#endif

/* In a folder with the sticky bit, such as /tmp, only the owner of a file may replace it. */
static bool is_kept_for_its_owner(const char *folder, const char *path)
{
    struct stat around, file;
    const uid_t user = geteuid();
    return stat(folder, &around) == 0 && (around.st_mode & S_ISVTX) && lstat(path, &file) == 0 &&
           user != 0 && user != file.st_uid && user != around.st_uid;
}

int system_obstacle_to_renaming(const char *folder, const char *path)
{
    if (is_locked(folder) || is_locked(path) || is_kept_for_its_owner(folder, path))
        return EPERM;
    return is_mount_point(path) ? EBUSY : 0;
}
