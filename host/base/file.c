#include "base/file.h"

#include <errno.h>
#include <fcntl.h>
#include <libgen.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/file.h>
#include <sys/stat.h>
#include <unistd.h>

#include "base/memory.h"

bool file_exists(const char *path)
{
    return access(path, F_OK) == 0;
}

bool file_is_regular(const char *path)
{
    struct stat about;
    return stat(path, &about) == 0 && S_ISREG(about.st_mode);
}

bool file_read(const char *path, size_t limit, struct text *contents, struct error *error)
{
    const int descriptor = open(path, O_RDONLY | O_CLOEXEC);
    if (descriptor < 0)
        return fail(error, STATUS_INPUT, "cannot read %s: %s", path, strerror(errno));
    struct stat about;
    bool fits = fstat(descriptor, &about) != 0 || (uint64_t)about.st_size <= limit;
    char piece[1 << 16];
    ssize_t got = 0;
    while (fits && (got = read(descriptor, piece, sizeof piece)) > 0) {
        text_append(contents, piece, (size_t)got);
        fits = contents->length <= limit;
    }
    if (got < 0)
        error_set(error, STATUS_INPUT, "cannot read %s: %s", path, strerror(errno));
    else if (!fits)
        error_set(error, STATUS_INPUT, "%s is larger than the limit of %zu MiB", path, limit >> 20);
    close(descriptor);
    return got >= 0 && fits;
}

bool file_read_at(int descriptor, uint64_t offset, void *bytes, size_t length)
{
    for (size_t done = 0; done < length;) {
        const ssize_t got =
            pread(descriptor, (char *)bytes + done, length - done, (off_t)(offset + done));
        if (got <= 0)
            return false;
        done += (size_t)got;
    }
    return true;
}

static int open_folder_of(const char *path, int flags)
{
    char *copy = allocated(strdup(path));
    const int descriptor = open(dirname(copy), flags | O_CLOEXEC, 0666);
    free(copy);
    return descriptor;
}

/* A file with no name leaves nothing behind after kill -9. Only /proc can give it one later. */
static int open_nameless(const char *path)
{
#ifdef O_TMPFILE
    if (file_exists("/proc/self/fd"))
        return open_folder_of(path, O_TMPFILE | O_RDWR);
#endif
    (void)path;
    return -1;
}

/* Unique among the processes of all machines that share the folder. */
static char *temporary_name(const char *path)
{
    static unsigned drafts;
    char host[64] = "";
    gethostname(host, sizeof host - 1);
    const char *slash = strrchr(path, '/');
    struct text name = {0};
    text_append(&name, path, slash ? (size_t)(slash + 1 - path) : 0);
    text_printf(&name, ".chaoswalk-%s-%ld-%u.part", host, (long)getpid(), drafts++);
    return name.data;
}

static void draft_forget(struct draft *draft)
{
    free(draft->path);
    free(draft->temporary);
    *draft = (struct draft){0};
}

bool draft_open(struct draft *draft, const char *path, struct error *error)
{
    struct stat about;
    *draft = (struct draft){0};
    if (stat(path, &about) == 0 ? !S_ISREG(about.st_mode) : errno == ENAMETOOLONG)
        return fail(error, STATUS_FAILURE, "cannot write %s: that is no place for a file", path);
    /* Writing through a symbolic link must replace its target, not the link. */
    char *target = realpath(path, NULL);
    draft->path = target ? target : allocated(strdup(path));
    draft->temporary = temporary_name(draft->path);
    draft->descriptor = open_nameless(draft->path);
    draft->nameless = draft->descriptor >= 0;
    if (!draft->nameless)
        draft->descriptor = open(draft->temporary, O_RDWR | O_CREAT | O_TRUNC | O_CLOEXEC, 0666);
    if (draft->descriptor >= 0)
        return true;
    error_set_errno(error, "write", path);
    draft_forget(draft);
    return false;
}

bool draft_write(struct draft *draft, const void *bytes, size_t length, struct error *error)
{
    for (size_t done = 0; done < length;) {
        const ssize_t put = write(draft->descriptor, (const char *)bytes + done, length - done);
        if (put < 0)
            return fail_errno(error, "write", draft->path);
        done += (size_t)put;
    }
    draft->length += length;
    return true;
}

static bool give_name(const struct draft *draft)
{
    char self[64];
    snprintf(self, sizeof self, "/proc/self/fd/%d", draft->descriptor);
    unlink(draft->temporary);
    return linkat(AT_FDCWD, self, AT_FDCWD, draft->temporary, AT_SYMLINK_FOLLOW) == 0;
}

/* Makes a rename last through a power cut, on the file systems that can. */
static void sync_folder_of(const char *path)
{
    const int folder = open_folder_of(path, O_RDONLY);
    if (folder >= 0) {
        fsync(folder);
        close(folder);
    }
}

bool draft_commit(struct draft *draft, struct error *error)
{
    bool done = fsync(draft->descriptor) == 0 && (!draft->nameless || give_name(draft));
    done = close(draft->descriptor) == 0 && done;
    done = done && rename(draft->temporary, draft->path) == 0;
    if (done) {
        sync_folder_of(draft->path);
    } else {
        error_set_errno(error, "write", draft->path);
        unlink(draft->temporary);
    }
    draft_forget(draft);
    return done;
}

void draft_discard(struct draft *draft)
{
    if (!draft->path)
        return;
    close(draft->descriptor);
    unlink(draft->temporary);
    draft_forget(draft);
}

bool file_write(const char *path, const void *bytes, size_t length, struct error *error)
{
    struct draft draft;
    const bool done = draft_open(&draft, path, error) &&
                      draft_write(&draft, bytes, length, error) && draft_commit(&draft, error);
    draft_discard(&draft);
    return done;
}

bool file_check_writable(const char *path, struct error *error)
{
    struct draft draft;
    const bool writable = draft_open(&draft, path, error);
    draft_discard(&draft);
    return writable;
}

bool folder_make(const char *path, struct error *error)
{
    char *parents = allocated(strdup(path));
    for (char *slash = strchr(parents, '/'); slash; slash = strchr(slash + 1, '/')) {
        *slash = '\0';
        mkdir(parents, 0777);
        *slash = '/';
    }
    free(parents);
    return mkdir(path, 0777) == 0 || errno == EEXIST || fail_errno(error, "make the folder", path);
}

/* The last holder deletes the file, so a lock on a file that has lost its name is worthless. */
static bool still_named(int descriptor, const char *path)
{
    struct stat held, named;
    return fstat(descriptor, &held) == 0 && stat(path, &named) == 0 && held.st_ino == named.st_ino;
}

enum lock_outcome lock_take(struct lock *lock, const char *path, bool wait, struct error *error)
{
    struct text name = {0};
    text_printf(&name, "%s.lock", path);
    enum lock_outcome outcome = LOCK_FAILED;
    for (bool again = true; again;) {
        const int descriptor = open(name.data, O_RDWR | O_CREAT | O_CLOEXEC, 0666);
        again = descriptor >= 0 && flock(descriptor, LOCK_EX | (wait ? 0 : LOCK_NB)) == 0;
        if (again && still_named(descriptor, name.data)) {
            *lock = (struct lock){descriptor, name.data};
            return LOCK_TAKEN;
        }
        outcome = errno == EWOULDBLOCK ? LOCK_BUSY : LOCK_FAILED;
        error_set_errno(error, "lock", path);
        if (descriptor >= 0)
            close(descriptor);
    }
    text_free(&name);
    return outcome;
}

void lock_release(struct lock *lock)
{
    if (!lock->path)
        return;
    unlink(lock->path);
    close(lock->descriptor);
    free(lock->path);
    *lock = (struct lock){0};
}
