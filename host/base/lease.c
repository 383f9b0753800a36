#include "base/lease.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/caller.h"
#include "base/file.h"
#include "base/memory.h"
#include "base/owner.h"
#include "base/text.h"
#include "system/file.h"
#include "system/path.h"
#include "system/thread.h"

enum { RENEWAL_SECONDS = 10 };

struct lease {
    char *path;
    int descriptor;
    struct thread renewer;
    struct mutex mutex;
    struct condition on_release;
    bool released;
};

/* Makes the file, with our name in it, unless it exists. Returns as system_open does. */
static int create_claim(const char *path)
{
    const struct owner self = owner_self();
    const int descriptor = system_open(path, OPEN_NEW);
    if (descriptor < 0 || system_write(descriptor, self.name, strlen(self.name)))
        return descriptor;
    const int cause = errno;
    system_close(descriptor);
    system_delete(path);
    errno = cause;
    return -1;
}

/* `now` is by the disk's clock, which stamps the files and may differ from this machine's. */
static bool has_expired(const char *path, time_t now)
{
    struct owner owner = {""};
    struct file_facts facts;
    const int descriptor = system_open(path, OPEN_TO_READ);
    if (descriptor < 0)
        return false;
    const bool readable = system_read(descriptor, owner.name, sizeof owner.name - 1) >= 0 &&
                          system_facts(descriptor, &facts);
    system_close(descriptor);
    return readable && (owner_has_ended(owner.name) || now - facts.modified > LEASE_SECONDS);
}

/*
 * If two processes both found a lease expired, the slower might delete the new lease of the faster.
 * So a process must first create a second exclusive file, the guard, before it checks and deletes.
 */
static void delete_if_expired(const char *path)
{
    struct text guard_path = {0};
    struct file_facts fresh;
    text_printf(&guard_path, "%s.guard", path);
    if (has_expired(guard_path.data, time(NULL)))
        system_delete(guard_path.data);
    const int guard = create_claim(guard_path.data);
    if (guard >= 0) {
        if (system_facts(guard, &fresh) && has_expired(path, fresh.modified))
            system_delete(path);
        system_close(guard);
        system_delete(guard_path.data);
    }
    text_free(&guard_path);
}

static void *renew_until_released(void *argument)
{
    struct lease *lease = argument;
    mutex_lock(&lease->mutex);
    while (!lease->released)
        if (!condition_wait_for(&lease->on_release, &lease->mutex, RENEWAL_SECONDS))
            system_touch(lease->descriptor);
    mutex_unlock(&lease->mutex);
    return NULL;
}

/* A process that was suspended for long may have lost its lease. It must not delete the new one. */
static void lease_free(struct lease *lease)
{
    const bool ours = file_is_at(lease->descriptor, lease->path);
    system_close(lease->descriptor);
    if (ours)
        system_delete(lease->path);
    condition_destroy(&lease->on_release);
    mutex_destroy(&lease->mutex);
    free(lease->path);
    free(lease);
}

int lease_take(struct lease **taken, const char *path)
{
    int descriptor = create_claim(path);
    if (descriptor < 0 && errno == EEXIST) {
        delete_if_expired(path);
        descriptor = create_claim(path);
    }
    if (descriptor < 0)
        return errno == EEXIST ? EAGAIN : errno;
    struct lease *lease = NEW(struct lease, 1);
    *lease = (struct lease){.path = allocated(strdup(path)),
                            .descriptor = descriptor,
                            .mutex = MUTEX_INITIALIZER,
                            .on_release = CONDITION_INITIALIZER};
    if (!thread_start(&lease->renewer, renew_until_released, lease)) {
        lease_free(lease);
        return ENOMEM;
    }
    *taken = lease;
    return 0;
}

void lease_release(struct lease *lease)
{
    mutex_lock(&lease->mutex);
    lease->released = true;
    condition_signal(&lease->on_release);
    mutex_unlock(&lease->mutex);
    thread_join(&lease->renewer);
    lease_free(lease);
}
