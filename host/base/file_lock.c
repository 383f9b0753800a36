#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"
#include "base/lease.h"
#include "base/memory.h"
#include "system/clock.h"
#include "system/file.h"
#include "system/path.h"

/* A waiter is told ESTALE each time that a holder on another node deletes the file. */
enum { MOST_STALE_ANSWERS = 10000 };

/* These return an errno: 0 if the lock is taken, and EAGAIN if somebody else has it. */

/*
 * A holder deletes the lock file when it is done. A waiter may then get the lock on the deleted
 * file, which keeps nobody out. So it must check that `path` is still the file that it has locked.
 */
static int take_system_lock(struct lock *lock, const char *path, bool wait)
{
    for (int stale = 0; stale < MOST_STALE_ANSWERS;) {
        const int descriptor = system_open(path, OPEN_OR_MAKE);
        if (descriptor < 0)
            return errno;
        const int cause = system_lock(descriptor, wait) ? 0 : errno;
        if (cause == 0 && file_is_at(descriptor, path)) {
            *lock = (struct lock){.descriptor = descriptor, .path = allocated(strdup(path))};
            return 0;
        }
        system_close(descriptor);
        if (cause == ENOLCK)
            system_delete(path);
        if (cause != 0 && cause != EINTR && cause != ESTALE)
            return cause;
        stale += cause == ESTALE;
    }
    return ESTALE;
}

static int take_lease(struct lock *lock, const char *path, bool wait)
{
    *lock = (struct lock){0};
    for (;;) {
        const int cause = lease_take(&lock->lease, path);
        if (cause == 0)
            lock->path = allocated(strdup(path));
        if (cause != EAGAIN || !wait)
            return cause;
        system_sleep(0.1);
    }
}

enum lock_outcome lock_take(struct lock *lock, const char *path, bool wait, struct error *error)
{
    struct arena names = {0};
    int cause = take_system_lock(lock, arena_format(&names, "%s.lock", path), wait);
    if (cause == ENOLCK)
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
        system_delete(lock->path);
        system_close(lock->descriptor);
    }
    free(lock->path);
    *lock = (struct lock){0};
}
