#include "batch/folder.h"

#include <string.h>

#include "base/file.h"

bool folder_keys(const char *folder, json_t **keys, struct error *error)
{
    struct text path = {0};
    text_printf(&path, "%s/sweep.json", folder);
    json_t *sweep = json_load_file(path.data, 0, NULL);
    const double version = json_amount(sweep, "version");
    *keys = version <= SWEEP_VERSION ? json_incref(json_object_get(sweep, "keys")) : NULL;
    if (version > SWEEP_VERSION)
        error_set(error, STATUS_INPUT,
                  "%s is of format version %g, and this chaoswalk reads up to %d; upgrade it",
                  path.data, version, SWEEP_VERSION);
    else if (!*keys)
        error_set(error, STATUS_INPUT,
                  "%s is missing or damaged; if it is damaged, delete it and run the sweep again",
                  path.data);
    json_decref(sweep);
    text_free(&path);
    return *keys != NULL;
}

bool folder_begin(const char *folder, json_t *keys, struct error *error)
{
    struct arena arena = {0};
    const char *path = arena_format(&arena, "%s/sweep.json", folder);
    json_t *before = NULL;
    const bool ok =
        (!file_exists(path) || folder_keys(folder, &before, error)) &&
        folder_make(arena_format(&arena, "%s/jobs", folder), error) &&
        folder_make(arena_format(&arena, "%s/thumbnails", folder), error) &&
        (json_equal(before, keys) ||
         json_save(path, json_pack("{s:i, s:O}", "version", SWEEP_VERSION, "keys", keys), error));
    json_decref(before);
    arena_free(&arena);
    return ok;
}

const char *job_file(struct arena *arena, size_t job, size_t jobs, const char *format)
{
    return arena_format(arena, "frame-%0*zu.%s", jobs > 100000 ? 6 : 5, job, format);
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
    if (!key || strcmp(json_word(record, "key"), key) != 0)
        return JOB_OUTDATED;
    if (!json_array_size(files))
        return JOB_FAILED;
    return has_its_files(folder, files) ? JOB_DONE : JOB_PENDING;
}

enum job_state job_look_up(const char *folder, size_t job, const char *key, json_t **record)
{
    struct arena arena = {0};
    json_t *found = json_load_file(job_record_path(&arena, folder, job), 0, NULL);
    const enum job_state state = state_of(folder, found, key);
    if (record)
        *record = found;
    else
        json_decref(found);
    arena_free(&arena);
    return state;
}
