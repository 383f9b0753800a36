#include "work/sweep/leftovers.h"

#include <errno.h>
#include <libdeflate.h>
#include <stdlib.h>
#include <string.h>

#include "system/file.h"
#include "system/path.h"

/* [size, CRC-32], or NULL if the file cannot be read. */
static json_t *checksum_of(const char *path)
{
    const int descriptor = system_open(path, OPEN_TO_READ);
    if (descriptor < 0)
        return NULL;
    char piece[1 << 16];
    int64_t size = 0, got = 0;
    uint32_t crc = 0;
    for (; (got = system_read(descriptor, piece, sizeof piece)) > 0; size += got)
        crc = libdeflate_crc32(crc, piece, (size_t)got);
    system_close(descriptor);
    return got == 0 ? json_pack("[II]", (json_int_t)size, (json_int_t)crc) : NULL;
}

void leftovers_note_checksums(const struct sweep *sweep, size_t job, json_t *record)
{
    struct arena arena = {0};
    const json_t *files = json_object_get(record, "files");
    json_t *checksums = json_object();
    for (size_t k = 0; k <= json_array_size(files); k++) {
        const char *name = k < json_array_size(files) ? json_string_value(json_array_get(files, k))
                                                      : job_thumbnail(&arena, job);
        json_t *checksum = checksum_of(arena_format(&arena, "%s/%s", sweep->folder, name));
        if (checksum)
            json_object_set_new(checksums, name, checksum);
    }
    json_object_set_new(record, "checksums", checksums);
    arena_free(&arena);
}

json_t *leftovers_record(const struct sweep *sweep, size_t job)
{
    struct arena arena = {0};
    struct error ignored;
    json_t *record = NULL;
    json_read(job_record_path(&arena, sweep->folder, job), &record, &ignored);
    arena_free(&arena);
    return record;
}

/* A frame carries its recipe, and so may be the scene of the sweep that follows. */
static bool is_the_scene(const struct sweep *sweep, const struct file_facts *file)
{
    struct file_facts scene;
    return system_facts_at(sweep->recipe->document.root->origin, &scene) &&
           scene.disk == file->disk && scene.number == file->number;
}

static bool has_checksum(const char *path, const json_t *checksum)
{
    json_t *found = checksum_of(path);
    const bool agrees = json_equal(found, checksum);
    json_decref(found);
    return agrees;
}

/* Returns whether the file is gone. */
static bool delete_if_ours(const struct sweep *sweep, const char *name, const json_t *record,
                           struct arena *arena)
{
    const char *path = arena_format(arena, "%s/%s", sweep->folder, name);
    const json_t *checksum = json_object_get(json_object_get(record, "checksums"), name);
    struct file_facts facts;
    if (!system_facts_of_name(path, &facts))
        return errno == ENOENT;
    if (is_the_scene(sweep, &facts))
        return false;
    if (!checksum)
        warn("%s is of an earlier sweep, whose record has no checksum for it, so it is kept", path);
    else if (facts.kind != FILE_REGULAR || !has_checksum(path, checksum))
        warn("%s is of an earlier sweep, but may have been changed since, so it is kept", path);
    else if (system_delete(path) || errno == ENOENT)
        return true;
    else
        warn("%s is of an earlier sweep, and cannot be deleted: %s", path, strerror(errno));
    return false;
}

static bool will_be_written(const struct sweep *sweep, size_t job, const char *name,
                            struct arena *arena)
{
    for (size_t k = 0; k < sweep->formats.count; k++)
        if (strcmp(name, job_file(arena, job, grid_jobs(&sweep->grid), sweep->formats.items[k])) ==
            0)
            return true;
    return false;
}

bool leftovers_delete(const struct sweep *sweep, size_t job, const json_t *record, unsigned kinds)
{
    struct arena arena = {0};
    const json_t *files = json_object_get(record, "files");
    bool all_gone = true;
    for (size_t k = 0; k < json_array_size(files); k++) {
        const char *name = json_string_value(json_array_get(files, k));
        if (!name || !is_job_file(name, job))
            continue;
        if (kinds &
            (will_be_written(sweep, job, name, &arena) ? FILES_TO_REPLACE : FILES_OF_OTHER_FORMATS))
            all_gone &= delete_if_ours(sweep, name, record, &arena);
    }
    if (json_array_size(files) && (kinds & FILES_TO_REPLACE))
        all_gone &= delete_if_ours(sweep, job_thumbnail(&arena, job), record, &arena);
    arena_free(&arena);
    return all_gone;
}

/* The record stays as long as any of its files does, so that a later sweep can still judge them. */
static bool delete_job(const struct sweep *sweep, size_t job)
{
    struct arena arena = {0};
    json_t *record = leftovers_record(sweep, job);
    const bool deleted =
        leftovers_delete(sweep, job, record, FILES_TO_REPLACE | FILES_OF_OTHER_FORMATS) &&
        json_object_get(record, "key") &&
        system_delete(job_record_path(&arena, sweep->folder, job));
    json_decref(record);
    arena_free(&arena);
    return deleted;
}

void leftovers_delete_surplus(const struct sweep *sweep)
{
    struct arena arena = {0};
    size_t deleted = 0;
    struct listing *records = listing_open(arena_format(&arena, "%s/jobs", sweep->folder));
    for (const char *name; records && (name = listing_next(records));) {
        char *rest = NULL;
        const size_t job = strtoul(name, &rest, 10);
        if (job >= grid_jobs(&sweep->grid) && strcmp(rest, ".json") == 0)
            deleted += delete_job(sweep, job);
    }
    listing_close(records);
    if (deleted)
        inform("the results of %zu more job%s, which an earlier sweep left in %s, are deleted",
               deleted, deleted == 1 ? "" : "s", sweep->folder);
    arena_free(&arena);
}
