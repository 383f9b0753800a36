#include "base/lease.h"

#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdlib.h>
#include <string.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "base/caller.h"
#include "base/memory.h"
#include "base/owner.h"
#include "base/text.h"

enum { RENEWAL_SECONDS = 10 };

struct lease {
    char *path;
    int descriptor;
    pthread_t renewer;
    pthread_mutex_t mutex;
    pthread_cond_t on_release;
    bool released;
};

/* Makes the file, with our name in it, unless it exists. Returns as `open` does. */
static int create_claim(const char *path)
{
    const struct owner self = owner_self();
    const int descriptor = open(path, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
    if (descriptor < 0 || write(descriptor, self.name, strlen(self.name)) >= 0)
        return descriptor;
    const int cause = errno;
    close(descriptor);
    unlink(path);
    errno = cause;
    return -1;
}

/* `now` is by the disk's clock, which stamps the files and may differ from this machine's. */
static bool has_expired(const char *path, time_t now)
{
    struct owner owner = {""};
    struct stat about;
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return false;
    const bool readable =
        read(descriptor, owner.name, sizeof owner.name - 1) >= 0 && fstat(descriptor, &about) == 0;
    close(descriptor);
    return readable && (owner_has_ended(owner.name) || now - about.st_mtime > LEASE_SECONDS);
}

/*
 * If two processes both found a lease expired, the slower might delete the new lease of the faster.
 * So a process must first create a second exclusive file, the guard, before it checks and deletes.
 */
static void delete_if_expired(const char *path)
{
    struct text guard_path = {0};
    struct stat fresh;
    text_printf(&guard_path, "%s.guard", path);
    if (has_expired(guard_path.data, time(NULL)))
        unlink(guard_path.data);
    const int guard = create_claim(guard_path.data);
    if (guard >= 0) {
        if (fstat(guard, &fresh) == 0 && has_expired(path, fresh.st_mtime))
            unlink(path);
        close(guard);
        unlink(guard_path.data);
    }
    text_free(&guard_path);
}

static void *renew_until_released(void *argument)
{
    struct lease *lease = argument;
    pthread_mutex_lock(&lease->mutex);
    while (!lease->released) {
        const struct timespec next = {.tv_sec = time(NULL) + RENEWAL_SECONDS};
        if (pthread_cond_timedwait(&lease->on_release, &lease->mutex, &next) == ETIMEDOUT)
            futimens(lease->descriptor, NULL);
    }
    pthread_mutex_unlock(&lease->mutex);
    return NULL;
}

/* A process that was suspended for long may have lost its lease. It must not delete the new one. */
static void lease_free(struct lease *lease)
{
    struct stat held, named;
    const bool ours = fstat(lease->descriptor, &held) == 0 && stat(lease->path, &named) == 0 &&
                      held.st_ino == named.st_ino;
    close(lease->descriptor);
    if (ours)
        unlink(lease->path);
    pthread_cond_destroy(&lease->on_release);
    pthread_mutex_destroy(&lease->mutex);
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
    *lease = (struct lease){.path = allocated(strdup(path)), .descriptor = descriptor};
    pthread_mutex_init(&lease->mutex, NULL);
    pthread_cond_init(&lease->on_release, NULL);
    if (!thread_start(&lease->renewer, renew_until_released, lease)) {
        lease_free(lease);
        return ENOMEM;
    }
    *taken = lease;
    return 0;
}

void lease_release(struct lease *lease)
{
    pthread_mutex_lock(&lease->mutex);
    lease->released = true;
    pthread_cond_signal(&lease->on_release);
    pthread_mutex_unlock(&lease->mutex);
    pthread_join(lease->renewer, NULL);
    lease_free(lease);
}
