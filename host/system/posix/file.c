#include "system/file.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include "system/posix/posix.h"

#ifdef __APPLE__
#define st_ctim st_ctimespec
#endif

const char STANDARD_INPUT_PATH[] = "/dev/stdin";

int system_open(const char *path, enum opening opening)
{
    const int flags = opening == OPEN_TO_READ   ? O_RDONLY
                      : opening == OPEN_OR_MAKE ? O_RDWR | O_CREAT
                                                : O_RDWR | O_CREAT | O_EXCL;
    return open(path, flags | O_CLOEXEC, mode_of(opening));
}

bool system_close(int descriptor)
{
    return close(descriptor) == 0;
}

int64_t system_read(int descriptor, void *bytes, size_t length)
{
    for (;;) {
        const ssize_t got = read(descriptor, bytes, length);
        if (got >= 0 || errno != EINTR)
            return got;
    }
}

int64_t system_read_at(int descriptor, uint64_t offset, void *bytes, size_t length)
{
    for (;;) {
        const ssize_t got = pread(descriptor, bytes, length, (off_t)offset);
        if (got >= 0 || errno != EINTR)
            return got;
    }
}

bool system_write(int descriptor, const void *bytes, size_t length)
{
    for (size_t done = 0; done < length;) {
        const ssize_t put = write(descriptor, (const char *)bytes + done, length - done);
        if (put >= 0)
            done += (size_t)put;
        else if (errno != EINTR)
            return false;
    }
    return true;
}

int64_t system_seek(int descriptor, int64_t offset, int whence)
{
    return lseek(descriptor, (off_t)offset, whence);
}

bool system_sync(int descriptor)
{
    return fsync(descriptor) == 0;
}

void system_touch(int descriptor)
{
    futimens(descriptor, NULL);
}

bool system_lock(int descriptor, bool wait)
{
    /* Linux's own ENOTSUPP, which has no name outside the kernel but which some disks give. */
    enum { KERNEL_NOT_SUPPORTED = 524 };
    if (native_lock(descriptor, wait) == 0)
        return true;
    if (errno == ENOSYS || errno == EOPNOTSUPP || errno == EINVAL || errno == KERNEL_NOT_SUPPORTED)
        errno = ENOLCK;
    return false;
}

void system_copy_permissions(const char *path, int descriptor)
{
    struct stat old;
    if (stat(path, &old) != 0)
        return;
    mode_t mode = old.st_mode & (S_IRWXU | S_IRWXG | S_IRWXO);
    bool same_group = fchown(descriptor, old.st_uid, old.st_gid) == 0;
    if (!same_group)
        same_group = fchown(descriptor, (uid_t)-1, old.st_gid) == 0;
    /* If the group has changed, it gets no more rights than others had. */
    if (!same_group)
        mode &= (mode_t)(S_IRWXU | (mode & S_IRWXO) << 3 | S_IRWXO);
    native_copy_access_list(path, descriptor);
    fchmod(descriptor, mode);
}

/* `result` is that of the call that filled in `about`. */
static bool take_facts(int result, const struct stat *about, struct file_facts *facts)
{
    if (result != 0)
        return false;
    *facts = (struct file_facts){.kind = S_ISREG(about->st_mode)   ? FILE_REGULAR
                                         : S_ISDIR(about->st_mode) ? FILE_FOLDER
                                                                   : FILE_OTHER,
                                 .size = (uint64_t)about->st_size,
                                 .disk = (uint64_t)about->st_dev,
                                 .number = about->st_ino,
                                 .modified = about->st_mtime,
                                 .changed = about->st_ctim};
    return true;
}

bool system_facts(int descriptor, struct file_facts *facts)
{
    struct stat about;
    return take_facts(fstat(descriptor, &about), &about, facts);
}

bool system_facts_at(const char *path, struct file_facts *facts)
{
    struct stat about;
    return take_facts(stat(path, &about), &about, facts);
}

bool system_facts_of_name(const char *path, struct file_facts *facts)
{
    struct stat about;
    return take_facts(lstat(path, &about), &about, facts);
}
