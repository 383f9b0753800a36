#include <errno.h>
#include <fcntl.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "base/file.h"
#include "base/lease.h"
#include "base/memory.h"
#include "system/system.h"

/* Linux's own ENOTSUPP, which has no name outside the kernel but which some disks give. */
enum { KERNEL_NOT_SUPPORTED = 524 };

/* A waiter is told ESTALE each time that a holder on another node deletes the file. */
enum { MOST_STALE_ANSWERS = 10000 };

static bool means_no_locks(int cause)
{
    return cause == ENOSYS || cause == ENOLCK || cause == EOPNOTSUPP || cause == EINVAL ||
           cause == KERNEL_NOT_SUPPORTED;
}

/*
 * A holder deletes the lock file when it is done. A waiter may then get the lock on the deleted
 * file, which keeps nobody out. So it must check that `path` is still the file that it has locked.
 */
static bool still_named(int descriptor, const char *path)
{
    struct stat held, named;
    return fstat(descriptor, &held) == 0 && stat(path, &named) == 0 && held.st_ino == named.st_ino;
}

/* These return an errno: 0 if the lock is taken, and EAGAIN if somebody else has it. */

static int take_system_lock(struct lock *lock, const char *path, bool wait)
{
    for (int stale = 0; stale < MOST_STALE_ANSWERS;) {
        const int descriptor = open(path, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
        if (descriptor < 0)
            return errno;
        const int cause = system_lock(descriptor, wait) == 0 ? 0 : errno;
        if (cause == 0 && still_named(descriptor, path)) {
            *lock = (struct lock){.descriptor = descriptor, .path = allocated(strdup(path))};
            return 0;
        }
        close(descriptor);
        if (means_no_locks(cause))
            unlink(path);
        if (cause != 0 && cause != EINTR && cause != ESTALE)
            return cause;
        stale += cause == ESTALE;
    }
    return ESTALE;
}

static int take_lease(struct lock *lock, const char *path, bool wait)
{
    const struct timespec pause = {.tv_nsec = 100000000};
    *lock = (struct lock){0};
    for (;;) {
        const int cause = lease_take(&lock->lease, path);
        if (cause == 0)
            lock->path = allocated(strdup(path));
        if (cause != EAGAIN || !wait)
            return cause;
        nanosleep(&pause, NULL);
    }
}

enum lock_outcome lock_take(struct lock *lock, const char *path, bool wait, struct error *error)
{
    struct arena names = {0};
    int cause = take_system_lock(lock, arena_format(&names, "%s.lock", path), wait);
    if (means_no_locks(cause))
        cause = take_lease(lock, arena_format(&names, "%s.lease", path), wait);
    arena_free(&names);
    if (cause == 0)
        return LOCK_TAKEN;
    errno = cause;
    error_set_errno(error, "lock", path);
    return cause == EAGAIN ? LOCK_BUSY : LOCK_FAILED;
}

void lock_release(struct lock *lock)
{
    if (lock->lease) {
        lease_release(lock->lease);
    } else if (lock->path) {
        unlink(lock->path);
        close(lock->descriptor);
    }
    free(lock->path);
    *lock = (struct lock){0};
}
