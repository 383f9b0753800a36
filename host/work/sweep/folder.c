#include "work/sweep/folder.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "base/file.h"

static bool take_keys(const json_t *sweep, const char *path, json_t **keys, struct error *error)
{
    const double version = json_amount(sweep, "version");
    json_t *list = json_object_get(sweep, "keys");
    if (version > SWEEP_VERSION)
        return fail(error, STATUS_INPUT,
                    "%s is of format version %g, and this chaoswalk reads up to %d; upgrade it",
                    path, version, SWEEP_VERSION);
    if (isnan(version) || !json_is_array(list))
        return fail(error, STATUS_INPUT, "%s is damaged; delete it and run the sweep again", path);
    *keys = json_incref(list);
    return true;
}

bool folder_keys(const char *folder, json_t **keys, struct error *error)
{
    struct text path = {0};
    json_t *sweep = NULL;
    text_printf(&path, "%s/sweep.json", folder);
    bool ok = json_read(path.data, &sweep, error);
    if (ok)
        ok = take_keys(sweep, path.data, keys, error);
    json_decref(sweep);
    text_free(&path);
    return ok;
}

bool folder_begin(const char *folder, json_t *keys, struct error *error)
{
    struct arena arena = {0};
    const char *path = arena_format(&arena, "%s/sweep.json", folder);
    json_t *before = NULL;
    bool ok = true;
    if (file_exists(path))
        ok = folder_keys(folder, &before, error);
    if (ok)
        ok = folder_make(arena_format(&arena, "%s/jobs", folder), error);
    if (ok)
        ok = folder_make(arena_format(&arena, "%s/thumbnails", folder), error);
    if (ok && !json_equal(before, keys))
        ok =
            json_save(path, json_pack("{s:i, s:O}", "version", SWEEP_VERSION, "keys", keys), error);
    json_decref(before);
    arena_free(&arena);
    return ok;
}

static const char *frame_name(struct arena *arena, size_t job, int digits, const char *format)
{
    return arena_format(arena, "frame-%0*zu.%s", digits, job, format);
}

const char *job_file(struct arena *arena, size_t job, size_t jobs, const char *format)
{
    return frame_name(arena, job, jobs > 100000 ? 6 : 5, format);
}

const char *job_file_written(struct arena *arena, size_t job, const json_t *record,
                             const char *format)
{
    const char *first = json_string_value(json_array_get(json_object_get(record, "files"), 0));
    const char *longer = frame_name(arena, job, 6, format);
    return first && strcmp(first, longer) == 0 ? longer : frame_name(arena, job, 5, format);
}

bool is_job_file(const char *name, size_t job)
{
    char *rest = NULL;
    return strncmp(name, "frame-", strlen("frame-")) == 0 &&
           strtoul(name + strlen("frame-"), &rest, 10) == job && *rest == '.' && !strchr(rest, '/');
}

const char *job_thumbnail(struct arena *arena, size_t job)
{
    return arena_format(arena, "thumbnails/%05zu.png", job);
}

const char *job_record_path(struct arena *arena, const char *folder, size_t job)
{
    return arena_format(arena, "%s/jobs/%05zu.json", folder, job);
}

static bool has_its_files(const char *folder, const json_t *files)
{
    struct arena arena = {0};
    bool found = true;
    for (size_t k = 0; found && k < json_array_size(files); k++) {
        const char *file = json_string_value(json_array_get(files, k));
        found = file && file_exists(arena_format(&arena, "%s/%s", folder, file));
    }
    arena_free(&arena);
    return found;
}

static enum job_state state_of(const char *folder, const json_t *record, const char *key)
{
    const json_t *files = json_object_get(record, "files");
    if (!record)
        return JOB_PENDING;
    if (!key || strcmp(json_string_of(record, "key"), key) != 0)
        return JOB_OUTDATED;
    if (!json_array_size(files))
        return JOB_FAILED;
    return has_its_files(folder, files) ? JOB_DONE : JOB_PENDING;
}

enum job_state job_look_up(const char *folder, size_t job, const char *key, json_t **record,
                           struct error *error)
{
    struct arena arena = {0};
    struct error cause;
    json_t *found = NULL;
    const bool was_read = json_read(job_record_path(&arena, folder, job), &found, &cause);
    /* A missing record is STATUS_INPUT, and only means that the job has not been done. */
    const bool disk_failed = !was_read && cause.status == STATUS_FAILURE;
    const enum job_state state = disk_failed ? JOB_UNREADABLE : state_of(folder, found, key);
    if (disk_failed && error)
        *error = cause;
    if (record)
        *record = found;
    else
        json_decref(found);
    arena_free(&arena);
    return state;
}
