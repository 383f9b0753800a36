/* Reading files, and writing them whole or not at all. */
#pragma once

#include <stdint.h>

#include "base/text.h"

bool file_exists(const char *path);
bool file_is_regular(const char *path);

/* Appends the file to `contents`. A file that is missing or over the limit is bad input. */
bool file_read(const char *path, size_t limit, struct text *contents, struct error *error);

/* Reads exactly `length` bytes, or returns false. */
bool file_read_at(int descriptor, uint64_t offset, void *bytes, size_t length);

/* A file in the making. Nothing is at `path`, or the old file still is, until it is committed. */
struct draft {
    int descriptor;
    char *path;
    char *temporary; /* its name on the way to `path` */
    bool nameless;   /* the system deletes it, however the process ends */
    uint64_t length;
};

bool draft_open(struct draft *draft, const char *path, struct error *error);
bool draft_write(struct draft *draft, const void *bytes, size_t length, struct error *error);

/* Syncs, closes and renames. The draft is finished whether or not that works. */
bool draft_commit(struct draft *draft, struct error *error);

/* Harmless on a draft that is zeroed or finished. */
void draft_discard(struct draft *draft);

bool file_write(const char *path, const void *bytes, size_t length, struct error *error);

/* Whether a file could be made there, found without touching one that exists. */
bool file_check_writable(const char *path, struct error *error);

/* Makes the folder and its parents. */
bool folder_make(const char *path, struct error *error);

/* A claim on PATH among processes, held through PATH.lock. It ends with the process. */
struct lock {
    int descriptor;
    char *path;
};

enum lock_outcome { LOCK_TAKEN, LOCK_BUSY, LOCK_FAILED };
enum lock_outcome lock_take(struct lock *lock, const char *path, bool wait, struct error *error);

/* Harmless on a lock that is zeroed. */
void lock_release(struct lock *lock);
