/*
 * Drafts. Where the disk allows it a draft has no name until it is complete. Elsewhere, as on NFS,
 * it is a hidden file. That is deleted by `drafts_abandon` if the process gets the chance, and
 * otherwise by the next process that writes in the folder.
 */
#include <dirent.h>
#include <errno.h>
#include <fcntl.h>
#include <pthread.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/stat.h>
#include <time.h>
#include <unistd.h>

#include "base/file.h"
#include "base/hash.h"
#include "base/memory.h"
#include "base/owner.h"
#include "system/disk.h"

static const char PREFIX[] = ".chaoswalk-", SUFFIX[] = ".part";

/*
 * We cannot ask whether a process on another machine is alive, so its drafts are judged by their
 * age. The limit is long because a render may be suspended for days.
 */
enum { ABANDONED_AFTER_SECONDS = 7 * 24 * 3600, FOLDERS_REMEMBERED = 16 };

struct hidden_file {
    const char *path;
    struct hidden_file *next;
};

/* Nothing is allocated under this mutex, because running out of memory calls `drafts_abandon`. */
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;
static struct hidden_file *hidden_files;

/* Makes the draft's hidden file, by naming the nameless one or afresh. False sets errno. */
static bool make_hidden_file(struct draft *draft, mode_t mode)
{
    struct hidden_file *file = NEW(struct hidden_file, 1);
    bool made = false;
    pthread_mutex_lock(&mutex);
    *file = (struct hidden_file){draft->temporary, hidden_files};
    hidden_files = file;
    unlink(draft->temporary); /* left by an earlier process that had our number */
    if (draft->nameless) {
        made = system_give_name(draft->descriptor, draft->temporary) == 0;
    } else {
        draft->descriptor = open(draft->temporary, O_RDWR | O_CREAT | O_EXCL | O_CLOEXEC, mode);
        made = draft->descriptor >= 0;
    }
    pthread_mutex_unlock(&mutex);
    return made;
}

static void draft_forget(struct draft *draft)
{
    pthread_mutex_lock(&mutex);
    struct hidden_file **link = &hidden_files;
    while (*link && (*link)->path != draft->temporary)
        link = &(*link)->next;
    struct hidden_file *file = *link;
    if (file)
        *link = file->next;
    pthread_mutex_unlock(&mutex);
    free(file);
    free(draft->path);
    free(draft->temporary);
    *draft = (struct draft){0};
}

void drafts_abandon(void)
{
    pthread_mutex_lock(&mutex); /* never released, so that no new draft can appear */
    for (const struct hidden_file *file = hidden_files; file; file = file->next)
        unlink(file->path);
}

/* With its final slash. The caller frees it. */
static char *folder_of(const char *path)
{
    const char *slash = strrchr(path, '/');
    return allocated(slash ? strndup(path, (size_t)(slash + 1 - path)) : strdup("./"));
}

/* Writing through a symbolic link must replace its target, not the link. The caller frees it. */
static char *real_path(const char *path)
{
    char *target = realpath(path, NULL);
    return target ? target : allocated(strdup(path));
}

char *file_real_folder(const char *path)
{
    char *real = real_path(path), *folder = folder_of(real);
    free(real);
    return folder;
}

static char *hidden_path(const char *folder)
{
    static atomic_uint drafts;
    struct text path = {0};
    text_printf(&path, "%s%s%s-%u%s", folder, PREFIX, owner_self().name, drafts++, SUFFIX);
    return path.data;
}

/*
 * A folder is searched for abandoned drafts only once, since a sweep may write a million files to
 * it.
 */
static bool is_first_visit(const char *folder)
{
    static _Atomic uint64_t visited[FOLDERS_REMEMBERED];
    static atomic_uint visits;
    const uint64_t key = hash_string(HASH_START, folder);
    for (size_t k = 0; k < FOLDERS_REMEMBERED; k++)
        if (visited[k] == key)
            return false;
    visited[visits++ % FOLDERS_REMEMBERED] = key;
    return true;
}

static bool is_abandoned_draft(int folder, const char *name)
{
    struct stat about;
    if (strncmp(name, PREFIX, strlen(PREFIX)) != 0 || !has_extension(name, SUFFIX))
        return false;
    return owner_has_ended(name + strlen(PREFIX)) ||
           (fstatat(folder, name, &about, AT_SYMLINK_NOFOLLOW) == 0 &&
            time(NULL) - about.st_mtime > ABANDONED_AFTER_SECONDS);
}

static void delete_abandoned_drafts(const char *path)
{
    DIR *folder = opendir(path);
    if (!folder)
        return;
    for (const struct dirent *entry; (entry = readdir(folder));)
        if (is_abandoned_draft(dirfd(folder), entry->d_name))
            unlinkat(dirfd(folder), entry->d_name, 0);
    closedir(folder);
}

/* Copies the owner, group, mode and ACL of the old file, as far as we are allowed to. */
static void inherit_permissions(const struct draft *draft)
{
    struct stat old;
    if (stat(draft->path, &old) != 0)
        return;
    mode_t mode = old.st_mode & (S_IRWXU | S_IRWXG | S_IRWXO);
    bool same_group = fchown(draft->descriptor, old.st_uid, old.st_gid) == 0;
    if (!same_group)
        same_group = fchown(draft->descriptor, (uid_t)-1, old.st_gid) == 0;
    /* If the group has changed, it gets no more rights than others had. */
    if (!same_group)
        mode &= (mode_t)(S_IRWXU | (mode & S_IRWXO) << 3 | S_IRWXO);
    system_copy_access_list(draft->path, draft->descriptor);
    fchmod(draft->descriptor, mode);
}

/* False sets errno. */
static bool make_file(struct draft *draft, const char *folder, mode_t mode)
{
    draft->descriptor = system_open_nameless(folder, mode);
    draft->nameless = draft->descriptor >= 0;
    if (draft->nameless)
        return true;
    if (is_first_visit(folder))
        delete_abandoned_drafts(folder);
    return make_hidden_file(draft, mode);
}

/* Whether the errno of `stat` says that the disk cannot hold such a name. */
static bool blames_name(int cause)
{
    return cause == ENAMETOOLONG || cause == EILSEQ || cause == EINVAL;
}

bool draft_open(struct draft *draft, const char *path, struct error *error)
{
    struct stat about;
    *draft = (struct draft){.descriptor = -1};
    const bool replaces = stat(path, &about) == 0;
    if (!replaces && blames_name(errno))
        return fail_errno(error, "write", path);
    if (replaces && S_ISDIR(about.st_mode))
        return fail_because(error, STATUS_FAILURE, EISDIR,
                            "cannot write %s: it is a folder, and no place for a file", path);
    if (replaces && !S_ISREG(about.st_mode))
        return fail(error, STATUS_FAILURE, "cannot write %s: that is no place for a file", path);
    draft->path = real_path(path);
    char *folder = folder_of(draft->path);
    draft->temporary = hidden_path(folder);
    /* The old file may be private, so the draft is private until it gets the same permissions. */
    const bool made = make_file(draft, folder, replaces ? 0600 : 0666);
    if (!made) {
        error_set_errno(error, "write", path);
        draft_forget(draft);
    }
    free(folder);
    return made;
}

bool draft_write(struct draft *draft, const void *bytes, size_t length, struct error *error)
{
    for (size_t done = 0; done < length;) {
        const ssize_t put = write(draft->descriptor, (const char *)bytes + done, length - done);
        if (put >= 0)
            done += (size_t)put;
        else if (errno != EINTR)
            return fail_errno(error, "write", draft->path);
    }
    draft->length += length;
    return true;
}

/* Makes a rename last through a power cut, on the file systems that can. */
static void sync_folder_of(const char *path)
{
    char *name = folder_of(path);
    const int folder = open(name, O_RDONLY | O_CLOEXEC);
    if (folder >= 0) {
        fsync(folder);
        close(folder);
    }
    free(name);
}

/* Leaves the complete file under its hidden name. It is closed either way. False sets errno. */
static bool finish_hidden_file(struct draft *draft)
{
    bool done = fsync(draft->descriptor) == 0;
    if (done && draft->nameless)
        done = make_hidden_file(draft, 0);
    const bool closed = close(draft->descriptor) == 0;
    return done && closed;
}

bool draft_commit(struct draft *draft, struct error *error)
{
    inherit_permissions(draft);
    bool done = finish_hidden_file(draft);
    if (done)
        done = rename(draft->temporary, draft->path) == 0;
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
    bool done = draft_open(&draft, path, error);
    if (done)
        done = draft_write(&draft, bytes, length, error);
    if (done)
        done = draft_commit(&draft, error);
    draft_discard(&draft);
    return done;
}

static bool check_renaming(struct draft *draft, struct error *error)
{
    char *folder = folder_of(draft->path);
    const int obstacle = system_obstacle_to_renaming(folder, draft->path);
    free(folder);
    errno = obstacle;
    if (obstacle)
        return fail_errno(error, "replace", draft->path);
    if (draft->nameless && !make_hidden_file(draft, 0))
        return fail_errno(error, "write", draft->path);
    return true;
}

bool file_check_writable(const char *path, struct error *error)
{
    struct draft draft;
    bool writable = draft_open(&draft, path, error);
    if (writable)
        writable = draft_write(&draft, "", 1, error);
    if (writable)
        writable = check_renaming(&draft, error);
    draft_discard(&draft);
    return writable;
}
