/*
 * Open files. A *descriptor* is a number that is not negative, and that other programs do not
 * inherit. A function that fails returns false or -1, and sets errno.
 */
#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>
#include <time.h>

/* All but the first are for both reading and writing. */
enum opening {
    OPEN_TO_READ,
    OPEN_OR_MAKE,
    OPEN_NEW,        /* fails with EEXIST if there is such a file */
    OPEN_NEW_PRIVATE /* the same, and other users may not open it */
};

int system_open(const char *path, enum opening opening);
bool system_close(int descriptor);

/*
 * Opens a new file in `folder` that has no name, and so vanishes however the process ends. Many
 * disks cannot do that.
 */
int system_open_nameless(const char *folder, enum opening opening);
bool system_give_name(int nameless, const char *path);

/* These return the number of bytes that they read, which may be fewer, and is 0 at the end. */
int64_t system_read(int descriptor, void *bytes, size_t length);
int64_t system_read_at(int descriptor, uint64_t offset, void *bytes, size_t length);

/* Writes all of the bytes. */
bool system_write(int descriptor, const void *bytes, size_t length);

/* `whence` is as for fseek. Returns the new position. */
int64_t system_seek(int descriptor, int64_t offset, int whence);

/* The first waits until the file is on the disk. The second only shortens that wait. */
bool system_sync(int descriptor);
void system_begin_sync(int descriptor);

/* Sets the time of modification to now. */
void system_touch(int descriptor);

/*
 * Locks the whole file, or fails with EAGAIN if that is not possible at once and `wait` is false.
 * The lock belongs to the descriptor, so it keeps out other threads as well as other processes.
 * It fails with ENOLCK on a disk that has no locks.
 */
bool system_lock(int descriptor, bool wait);

/* Gives the open file the owner and the permissions of that at `path`, as far as is allowed. */
void system_copy_permissions(const char *path, int descriptor);

struct file_facts {
    enum file_kind { FILE_REGULAR, FILE_FOLDER, FILE_OTHER } kind;
    uint64_t size;
    uint64_t disk, number;   /* together they tell it from all other files */
    time_t modified;         /* when it was last written */
    struct timespec changed; /* the same, or when it was renamed or got other permissions */
};

/* Of an open file; of that at a path; and the same, but of a symbolic link and not its target. */
bool system_facts(int descriptor, struct file_facts *facts);
bool system_facts_at(const char *path, struct file_facts *facts);
bool system_facts_of_name(const char *path, struct file_facts *facts);

/* A path by which standard input can be opened. */
extern const char STANDARD_INPUT_PATH[];
