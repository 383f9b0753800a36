/*
 * Bytes that stand in for a file, so that one reader or writer serves both disk and memory. The
 * caller (base/caller.h) lists them by name. `file_read`, drafts and the reader of histograms look
 * there before they look on the disk.
 */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

/* Its owner frees `bytes`. */
struct memory_file {
    const char *name;
    char *bytes;
    size_t length, capacity;
};

struct memory_files {
    const struct memory_file *inputs;
    struct memory_file *outputs;
    size_t input_count, output_count;
};

/* NULL if the path is that of a real file. */
const struct memory_file *memory_file_to_read(const char *path);
struct memory_file *memory_file_to_write(const char *path);

/* These may be as large as a picture, so a lack of memory is an ordinary error here. */
bool memory_file_reserve(struct memory_file *file, uint64_t capacity, struct error *error);
bool memory_file_append(struct memory_file *file, const void *bytes, size_t length,
                        struct error *error);

/*
 * Checks that the process could fill `bytes` more bytes. A successful malloc does not show that,
 * because systems overcommit memory.
 */
bool memory_check_room(uint64_t bytes, struct error *error);
