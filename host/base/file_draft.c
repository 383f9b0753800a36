/*
 * Drafts. Where the disk allows it a draft has no name until it is complete. Elsewhere, as on NFS,
 * it is a hidden file. That is deleted by `drafts_abandon` if the process gets the chance, and
 * otherwise by the next process that writes in the folder.
 */
#include <errno.h>
#include <stdatomic.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/file.h"
#include "base/hash.h"
#include "base/memory.h"
#include "base/owner.h"
#include "system/disk.h"
#include "system/thread.h"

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
static struct mutex mutex = MUTEX_INITIALIZER;
static struct hidden_file *hidden_files;

/* Makes the draft's hidden file, by naming the nameless one or afresh. False sets errno. */
static bool make_hidden_file(struct draft *draft, enum opening opening)
{
    struct hidden_file *file = NEW(struct hidden_file, 1);
    bool made = false;
    mutex_lock(&mutex);
    *file = (struct hidden_file){draft->temporary, hidden_files};
    hidden_files = file;
    system_delete(draft->temporary); /* left by an earlier process that had our number */
    if (draft->nameless) {
        made = system_give_name(draft->descriptor, draft->temporary);
    } else {
        draft->descriptor = system_open(draft->temporary, opening);
        made = draft->descriptor >= 0;
    }
    mutex_unlock(&mutex);
    return made;
}

static void draft_forget(struct draft *draft)
{
    mutex_lock(&mutex);
    struct hidden_file **link = &hidden_files;
    while (*link && (*link)->path != draft->temporary)
        link = &(*link)->next;
    struct hidden_file *file = *link;
    if (file)
        *link = file->next;
    mutex_unlock(&mutex);
    free(file);
    free(draft->path);
    free(draft->temporary);
    *draft = (struct draft){0};
}

void drafts_abandon(void)
{
    mutex_lock(&mutex); /* never released, so that no new draft can appear */
    for (const struct hidden_file *file = hidden_files; file; file = file->next)
        system_delete(file->path);
}

/* With its final slash. The caller frees it. */
static char *folder_of(const char *path)
{
    const size_t length = (size_t)(path_name(path) - path);
    return allocated(length ? strndup(path, length) : strdup("./"));
}

/* Writing through a symbolic link must replace its target, not the link. The caller frees it. */
static char *real_path(const char *path)
{
    char *target = system_real_path(path);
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

static void delete_if_abandoned(const char *folder, const char *name)
{
    if (strncmp(name, PREFIX, strlen(PREFIX)) != 0 || !has_extension(name, SUFFIX))
        return;
    struct text path = {0};
    struct file_facts facts;
    text_printf(&path, "%s%s", folder, name);
    if (owner_has_ended(name + strlen(PREFIX)) ||
        (system_facts_of_name(path.data, &facts) &&
         time(NULL) - facts.modified > ABANDONED_AFTER_SECONDS))
        system_delete(path.data);
    text_free(&path);
}

static void delete_abandoned_drafts(const char *folder)
{
    struct listing *listing = listing_open(folder);
    for (const char *name; listing && (name = listing_next(listing));)
        delete_if_abandoned(folder, name);
    listing_close(listing);
}

/* False sets errno. */
static bool make_file(struct draft *draft, const char *folder, enum opening opening)
{
    draft->descriptor = system_open_nameless(folder, opening);
    draft->nameless = draft->descriptor >= 0;
    if (draft->nameless)
        return true;
    if (is_first_visit(folder))
        delete_abandoned_drafts(folder);
    return make_hidden_file(draft, opening);
}

/* Whether the errno of system_facts_at says that the disk cannot hold such a name. */
static bool blames_name(int cause)
{
    return cause == ENAMETOOLONG || cause == EILSEQ || cause == EINVAL;
}

bool draft_open(struct draft *draft, const char *path, struct error *error)
{
    struct file_facts old;
    *draft = (struct draft){.descriptor = -1};
    const bool replaces = system_facts_at(path, &old);
    if (!replaces && blames_name(errno))
        return fail_errno(error, "write", path);
    if (replaces && old.kind == FILE_FOLDER)
        return fail_because(error, STATUS_FAILURE, EISDIR,
                            "cannot write %s: it is a folder, and no place for a file", path);
    if (replaces && old.kind != FILE_REGULAR)
        return fail(error, STATUS_FAILURE, "cannot write %s: that is no place for a file", path);
    draft->path = real_path(path);
    char *folder = folder_of(draft->path);
    draft->temporary = hidden_path(folder);
    /* The old file may be private, so the draft is private until it gets the same permissions. */
    const bool made = make_file(draft, folder, replaces ? OPEN_NEW_PRIVATE : OPEN_NEW);
    if (!made) {
        error_set_errno(error, "write", path);
        draft_forget(draft);
    }
    free(folder);
    return made;
}

bool draft_write(struct draft *draft, const void *bytes, size_t length, struct error *error)
{
    if (!system_write(draft->descriptor, bytes, length))
        return fail_errno(error, "write", draft->path);
    draft->length += length;
    return true;
}

/* Leaves the complete file under its hidden name. It is closed either way. False sets errno. */
static bool finish_hidden_file(struct draft *draft)
{
    bool done = system_sync(draft->descriptor);
    if (done && draft->nameless)
        done = make_hidden_file(draft, OPEN_NEW);
    const bool closed = system_close(draft->descriptor);
    return done && closed;
}

/*
 * On Windows a file cannot be replaced while a viewer has it open. The new one may have taken
 * hours, so it is kept beside the old.
 */
static void keep_under_another_name(const struct draft *draft, struct error *error)
{
    const struct error cause = *error;
    const char *dot = strrchr(path_name(draft->path), '.');
    const int stem = (int)(dot ? (size_t)(dot - draft->path) : strlen(draft->path));
    struct text other = {0};
    for (unsigned number = 1; number == 1 || system_exists(other.data); number++) {
        other.length = 0;
        text_printf(&other, "%.*s-new-%u%s", stem, draft->path, number, draft->path + stem);
    }
    if (system_rename(draft->temporary, other.data))
        error_set_cause(error, cause.status, cause.cause, "%s. The new file is kept as %s",
                        cause.message, other.data);
    text_free(&other);
}

bool draft_commit(struct draft *draft, struct error *error)
{
    system_copy_permissions(draft->path, draft->descriptor);
    const bool finished = finish_hidden_file(draft);
    const bool done = finished && system_rename(draft->temporary, draft->path);
    if (!done) {
        error_set_errno(error, "write", draft->path);
        if (finished && error->cause == EBUSY)
            keep_under_another_name(draft, error);
        system_delete(draft->temporary);
    }
    draft_forget(draft);
    return done;
}

void draft_discard(struct draft *draft)
{
    if (!draft->path)
        return;
    system_close(draft->descriptor);
    system_delete(draft->temporary);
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
    if (draft->nameless && !make_hidden_file(draft, OPEN_NEW))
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
