#include "batch/status.h"

#include <dirent.h>
#include <string.h>

#include "batch/folder.h"
#include "histogram/cwh.h"
#include "render/recipe.h"

const char *shard_path(struct arena *arena, const char *folder, uint32_t index, uint32_t count)
{
    return arena_format(arena, "%s/part-%u-of-%u.cwh", folder, index, count);
}

static bool status_of_sweep(const char *folder, json_t **report, struct error *error)
{
    json_t *keys = NULL;
    size_t counts[JOB_STATES] = {0};
    if (!folder_keys(folder, &keys, error))
        return false;
    const size_t jobs = json_array_size(keys);
    for (size_t job = 0; job < jobs; job++) {
        json_t *record = NULL;
        counts[job_look_up(folder, job, json_string_value(json_array_get(keys, job)), &record)]++;
        json_decref(record);
    }
    json_decref(keys);
    *report =
        json_pack("{s:s, s:o, s:o, s:o, s:f}", "kind", "jobs", "done", json_count(counts[JOB_DONE]),
                  "failed", json_count(counts[JOB_FAILED]), "total", json_count(jobs), "share",
                  (double)counts[JOB_DONE] / (double)MAX(jobs, 1));
    return true;
}

struct headway {
    double shards; /* with the unfinished ones counted in part */
    uint32_t finished, total;
};

static bool add_histogram(struct headway *headway, const char *path, struct error *error)
{
    struct cwh_reader reader;
    struct recipe recipe = {0};
    const bool muted = warnings_mute(true);
    const bool ok = cwh_open(&reader, path, error) &&
                    recipe_parse(&recipe.document, path, reader.record.recipe, error) &&
                    recipe_finish(&recipe, error);
    warnings_mute(muted);
    const uint32_t strips = ok ? canvas_strips(&reader.record.canvas) : 0;
    double share = 0;
    for (uint32_t k = 0; k < strips; k++)
        share += (double)reader.entries[k].samples / (double)recipe.scene.samples / strips;
    for (uint32_t shard = 0; ok && shard < reader.record.shard_count; shard++) {
        headway->shards += reader.record.has_shard[shard] * share;
        headway->finished += reader.record.has_shard[shard] && cwh_is_even(&reader) &&
                             reader.record.samples == recipe.scene.samples;
    }
    headway->total = reader.record.shard_count;
    recipe_free(&recipe);
    cwh_close(&reader);
    return ok;
}

static bool add_parts(struct headway *headway, const char *path, DIR *folder, struct error *error)
{
    struct arena arena = {0};
    bool ok = true;
    for (const struct dirent *entry; ok && (entry = readdir(folder));)
        if (has_extension(entry->d_name, ".cwh"))
            ok = add_histogram(headway, arena_format(&arena, "%s/%s", path, entry->d_name), error);
    if (ok && !headway->total && !file_exists(arena_format(&arena, "%s/task.sh", path)))
        ok = fail(error, STATUS_INPUT, "%s holds neither a sweep nor the shards of a render", path);
    arena_free(&arena);
    return ok;
}

bool status_of(const char *path, json_t **report, struct error *error)
{
    struct arena arena = {0};
    struct headway headway = {0};
    const bool is_sweep = file_exists(arena_format(&arena, "%s/sweep.json", path));
    arena_free(&arena);
    if (is_sweep)
        return status_of_sweep(path, report, error);
    DIR *folder = opendir(path);
    const bool ok =
        folder ? add_parts(&headway, path, folder, error) : add_histogram(&headway, path, error);
    if (folder)
        closedir(folder);
    if (ok)
        *report =
            json_pack("{s:s, s:i, s:i, s:f}", "kind", "shards", "done", headway.finished, "total",
                      headway.total, "share", headway.shards / MAX(headway.total, 1));
    return ok;
}
