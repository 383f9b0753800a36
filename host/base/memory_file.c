#include "base/memory_file.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/caller.h"
#include "base/machine.h"
#include "base/memory.h"

/* Finding the free memory reads several files, so it is skipped for small amounts. */
enum { BYTES_WORTH_ASKING = 32 << 20 };

static const struct memory_files *listed_files(void)
{
    static const struct memory_files NONE;
    const struct caller *caller = caller_get();
    return caller && caller->memory_files ? caller->memory_files : &NONE;
}

const struct memory_file *memory_file_to_read(const char *path)
{
    const struct memory_files *files = listed_files();
    for (size_t k = 0; k < files->input_count; k++)
        if (strcmp(files->inputs[k].name, path) == 0)
            return &files->inputs[k];
    return NULL;
}

struct memory_file *memory_file_to_write(const char *path)
{
    const struct memory_files *files = listed_files();
    for (size_t k = 0; k < files->output_count; k++)
        if (strcmp(files->outputs[k].name, path) == 0)
            return &files->outputs[k];
    return NULL;
}

static bool fail_to_hold(uint64_t bytes, struct error *error)
{
    return fail(error, STATUS_NO_MEMORY,
                "there is no room for %" PRIu64
                " MiB of results in memory; make the picture smaller, "
                "or write it to a file and keep nothing",
                DIVIDE_UP(bytes, 1 << 20));
}

bool memory_check_room(uint64_t bytes, struct error *error)
{
    if (bytes < BYTES_WORTH_ASKING || machine_memory_in_use() + bytes <= machine_memory() / 10 * 9)
        return true;
    return fail_to_hold(bytes, error);
}

bool memory_file_reserve(struct memory_file *file, uint64_t capacity, struct error *error)
{
    if (capacity <= file->capacity)
        return true;
    if (!memory_check_room(capacity - file->length, error))
        return false;
    char *bytes = (size_t)capacity == capacity ? realloc(file->bytes, capacity) : NULL;
    if (!bytes)
        return fail_to_hold(capacity, error);
    file->bytes = bytes;
    file->capacity = capacity;
    return true;
}

bool memory_file_append(struct memory_file *file, const void *bytes, size_t length,
                        struct error *error)
{
    const uint64_t needed = (uint64_t)file->length + length;
    const uint64_t capacity = needed > file->capacity ? needed + needed / 2 : file->capacity;
    if (!memory_file_reserve(file, capacity, error))
        return false;
    if (length)
        memcpy(file->bytes + file->length, bytes, length);
    file->length += length;
    return true;
}
