#include "work/sweep/leftovers.h"

#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "system/file.h"
#include "system/path.h"

struct old_record old_record_read(const struct sweep *sweep, size_t job)
{
    struct arena arena = {0};
    struct old_record record = {0};
    struct file_facts facts;
    struct error ignored;
    const char *path = job_record_path(&arena, sweep->folder, job);
    if (system_facts_at(path, &facts) && json_read(path, &record.contents, &ignored))
        record.written = facts.changed;
    arena_free(&arena);
    return record;
}

static bool is_later(struct timespec a, struct timespec b)
{
    return a.tv_sec != b.tv_sec ? a.tv_sec > b.tv_sec : a.tv_nsec > b.tv_nsec;
}

/* A frame carries its recipe, and so may be the scene of the sweep that follows. */
static bool is_the_scene(const struct sweep *sweep, const struct file_facts *file)
{
    struct file_facts scene;
    return system_facts_at(sweep->recipe->document.root->origin, &scene) &&
           scene.disk == file->disk && scene.number == file->number;
}

/* The time of the last change of status also shows an older file that was moved into its place. */
static void delete_unless_changed(const struct sweep *sweep, const char *path,
                                  const struct old_record *record)
{
    struct file_facts facts;
    if (!system_facts_of_name(path, &facts) || is_the_scene(sweep, &facts))
        return;
    if (facts.kind != FILE_REGULAR || is_later(facts.changed, record->written))
        warn("%s is of an earlier sweep, but may have been changed since, so it is kept", path);
    else if (!system_delete(path) && errno != ENOENT)
        warn("%s is of an earlier sweep, and cannot be deleted: %s", path, strerror(errno));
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

void leftovers_delete(const struct sweep *sweep, size_t job, const struct old_record *record,
                      unsigned kinds)
{
    struct arena arena = {0};
    const json_t *files = json_object_get(record->contents, "files");
    for (size_t k = 0; k < json_array_size(files); k++) {
        const char *name = json_string_value(json_array_get(files, k));
        if (!name || !is_job_file(name, job))
            continue;
        if (kinds &
            (will_be_written(sweep, job, name, &arena) ? FILES_TO_REPLACE : FILES_OF_OTHER_FORMATS))
            delete_unless_changed(sweep, arena_format(&arena, "%s/%s", sweep->folder, name),
                                  record);
    }
    if (json_array_size(files) && (kinds & FILES_TO_REPLACE))
        delete_unless_changed(
            sweep, arena_format(&arena, "%s/%s", sweep->folder, job_thumbnail(&arena, job)),
            record);
    arena_free(&arena);
}

/* The record goes last, so that a sweep that is killed here leaves the rest to the next. */
static bool delete_job(const struct sweep *sweep, size_t job)
{
    struct arena arena = {0};
    const struct old_record record = old_record_read(sweep, job);
    leftovers_delete(sweep, job, &record, FILES_TO_REPLACE | FILES_OF_OTHER_FORMATS);
    const bool deleted = json_object_get(record.contents, "key") &&
                         system_delete(job_record_path(&arena, sweep->folder, job));
    json_decref(record.contents);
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
        inform("%s had the results of %zu more job%s, from an earlier sweep; they are deleted",
               sweep->folder, deleted, deleted == 1 ? "" : "s");
    arena_free(&arena);
}
