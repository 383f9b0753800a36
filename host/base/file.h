/* Reading files, writing them whole or not at all, and locking them, also on shared disks. */
#pragma once

#include <stdint.h>

#include "base/text.h"
#include "system/file.h"
#include "system/path.h"

/*
 * Also true if the disk returns an error, so that a file is never taken for absent and overwritten.
 */
bool file_exists(const char *path);
bool file_is_regular(const char *path);

/* Whether `path` still names the open file. */
bool file_is_at(int descriptor, const char *path);

/* A shared disk answers ESTALE if another node replaces the file, and opening it again helps. */
enum { STALE_FILE_ATTEMPTS = 3 };

/*
 * Describes errno after a failure to open or read, and returns false. A path that leads to no
 * readable file is bad input. A disk that fails is STATUS_FAILURE: the file may well be sound.
 */
bool file_fail_to_read(const char *path, struct error *error);

/* Appends the file to `contents`. A file that is over the limit is bad input. */
bool file_read(const char *path, size_t limit, struct text *contents, struct error *error);

/* Reads exactly `length` bytes, or returns false with errno set: to 0 if the file is too short. */
bool file_read_at(int descriptor, uint64_t offset, void *bytes, size_t length);

/*
 * A draft is a file that is being written. It replaces `path` atomically when it is committed, and
 * until then any old file there is untouched. It inherits the permissions of that file.
 */
struct draft {
    int descriptor;
    char *path;
    char *temporary; /* the hidden name from which it is renamed to `path` */
    bool nameless;   /* it has no name yet, so it vanishes if the process dies */
    uint64_t length;
};

bool draft_open(struct draft *draft, const char *path, struct error *error);
bool draft_write(struct draft *draft, const void *bytes, size_t length, struct error *error);

/* Syncs, closes and renames. The draft is finished whether or not that works. */
bool draft_commit(struct draft *draft, struct error *error);

/* Harmless on a draft that is zeroed or finished. */
void draft_discard(struct draft *draft);

/* For a process that is about to end: deletes every unfinished draft, and blocks any new one. */
void drafts_abandon(void);

bool file_write(const char *path, const void *bytes, size_t length, struct error *error);

/*
 * Checks that a file could be written at `path`, without touching one that is there. It takes a
 * draft of one byte as far as the rename.
 */
bool file_check_writable(const char *path, struct error *error);

/* The folder in which a file at `path` is written, with its final slash. The caller frees it. */
char *file_real_folder(const char *path);

/* Makes the folder and its parents. */
bool folder_make(const char *path, struct error *error);

/*
 * An exclusive lock on PATH among threads, processes and machines. It is a system lock on the file
 * PATH.lock, and so is released if the process dies. On a disk that has no locks it is a lease
 * (base/lease.h) in the file PATH.lease.
 */
struct lock {
    int descriptor;
    char *path; /* NULL unless it is held */
    struct lease *lease;
};

enum lock_outcome { LOCK_TAKEN, LOCK_BUSY, LOCK_FAILED };
enum lock_outcome lock_take(struct lock *lock, const char *path, bool wait, struct error *error);

/* Harmless on a lock that is zeroed. */
void lock_release(struct lock *lock);
