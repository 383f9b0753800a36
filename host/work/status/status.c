#include "work/status/status.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

#include "work/render/recipe.h"
#include "work/slurm/shards.h"
#include "work/sweep/folder.h"

static bool status_of_sweep(const char *folder, json_t **report, struct error *error)
{
    json_t *keys = NULL;
    size_t counts[JOB_STATES] = {0};
    if (!folder_keys(folder, &keys, error))
        return false;
    const size_t jobs = json_array_size(keys);
    for (size_t job = 0; job < jobs && !counts[JOB_UNREADABLE]; job++) {
        const char *key = json_string_value(json_array_get(keys, job));
        counts[job_look_up(folder, job, key, NULL, error)]++;
    }
    json_decref(keys);
    if (counts[JOB_UNREADABLE])
        return false;
    *report =
        json_pack("{s:s, s:o, s:o, s:o, s:f}", "kind", "jobs", "done", json_count(counts[JOB_DONE]),
                  "failed", json_count(counts[JOB_FAILED]), "total", json_count(jobs), "share",
                  (double)counts[JOB_DONE] / (double)MAX(jobs, 1));
    return true;
}

/* A summary of one .cwh, which may hold several shards. */
struct part {
    struct record record; /* without its recipe and `has_shard` */
    LIST(uint32_t) shards;
    uint64_t asked; /* the samples of its recipe */
    uint64_t least; /* the samples of the strip that is furthest behind */
    double mean;    /* and those of all strips, on average */
    time_t modified;
};

typedef LIST(struct part) part_list;

static struct part summarize(const struct cwh_reader *reader, uint64_t asked)
{
    struct part part = {.record = reader->record, .asked = asked, .least = UINT64_MAX};
    struct file_facts facts;
    const uint32_t strips = canvas_strips(&reader->record.canvas);
    part.record.recipe = NULL;
    part.record.has_shard = NULL;
    for (uint32_t shard = 0; shard < reader->record.shard_count; shard++)
        if (reader->record.has_shard[shard])
            APPEND(part.shards, shard);
    for (uint32_t k = 0; k < strips; k++) {
        part.least = MIN(part.least, reader->entries[k].samples);
        part.mean += (double)reader->entries[k].samples / strips;
    }
    part.modified = system_facts(reader->descriptor, &facts) ? facts.modified : 0;
    return part;
}

/* A recipe has `noise` only while its samples are still being searched for. */
static uint64_t samples_asked(const struct record *record, const struct scene *scene)
{
    return scene->noise > 0 ? MAX(record->climb.goal, record->samples + 1) : scene->samples;
}

static bool add_part(part_list *parts, const char *path, struct error *error)
{
    struct cwh_reader reader;
    struct recipe recipe = {0};
    bool ok = cwh_open(&reader, path, error);
    if (ok)
        ok = recipe_parse(&recipe.document, path, reader.record.recipe, error);
    if (ok)
        ok = recipe_finish(&recipe, error);
    if (ok)
        APPEND(*parts, summarize(&reader, samples_asked(&reader.record, &recipe.scene)));
    recipe_free(&recipe);
    cwh_close(&reader);
    return ok;
}

/* `path` is a folder of histograms, or one histogram. */
static bool add_parts(part_list *parts, const char *path, struct error *error)
{
    struct listing *folder = listing_open(path);
    if (!folder)
        return errno == ENOTDIR ? add_part(parts, path, error) : file_fail_to_read(path, error);
    struct arena arena = {0};
    bool ok = true;
    while (ok) {
        const char *name = listing_next(folder);
        if (!name) {
            if (errno)
                ok = file_fail_to_read(path, error);
            break;
        }
        if (has_extension(name, ".cwh"))
            ok = add_part(parts, arena_format(&arena, "%s/%s", path, name), error);
    }
    listing_close(folder);
    arena_free(&arena);
    return ok;
}

/* The newest part, among those of a split into `count` shards unless that is 0; or NULL. */
static const struct part *newest_part(const part_list *parts, uint32_t count)
{
    const struct part *newest = NULL;
    for (size_t k = 0; k < parts->count; k++) {
        const struct part *part = &parts->items[k];
        if (count && part->record.shard_count != count)
            continue;
        if (!newest || part->modified > newest->modified ||
            (part->modified == newest->modified && part->asked > newest->asked))
            newest = part;
    }
    return newest;
}

/* A shard may be in several files, such as its own and a merged one. It counts once. */
static json_t *report_of_parts(const part_list *parts, struct shards goal)
{
    const struct part *newest = newest_part(parts, goal.count);
    if (!goal.count && newest)
        goal = (struct shards){.count = newest->record.shard_count, .samples = newest->asked};
    double *shares = NEW(double, goal.count), sum = 0;
    size_t ignored = 0, done = 0;
    for (size_t k = 0; k < parts->count; k++) {
        const struct part *part = &parts->items[k];
        if (!newest || part->record.shard_count != goal.count ||
            !records_share_plan(&part->record, &newest->record)) {
            ignored++;
            continue;
        }
        const double share = part->least >= goal.samples
                                 ? 1
                                 : fmin(part->mean / (double)goal.samples, nextafter(1, 0));
        for (size_t i = 0; i < part->shards.count; i++)
            shares[part->shards.items[i]] = fmax(shares[part->shards.items[i]], share);
    }
    for (uint32_t shard = 0; shard < goal.count; shard++) {
        sum += shares[shard];
        done += shares[shard] == 1;
    }
    free(shares);
    return json_pack("{s:s, s:o, s:o, s:f, s:o}", "kind", "shards", "done", json_count(done),
                     "total", json_count(goal.count), "share", sum / MAX(goal.count, 1), "ignored",
                     json_count(ignored));
}

static bool holds(const char *folder, const char *name)
{
    struct arena arena = {0};
    const bool found = file_exists(arena_format(&arena, "%s/%s", folder, name));
    arena_free(&arena);
    return found;
}

static bool status_of_shards(const char *path, json_t **report, struct error *error)
{
    struct shards goal;
    part_list parts = {0};
    bool ok = shards_load(&goal, path, error);
    if (ok)
        ok = add_parts(&parts, path, error);
    if (ok && !goal.count && !parts.count && !holds(path, "task.sh"))
        ok = fail(error, STATUS_INPUT, "%s holds neither a sweep nor the shards of a render", path);
    if (ok)
        *report = report_of_parts(&parts, goal);
    for (size_t k = 0; k < parts.count; k++)
        free(parts.items[k].shards.items);
    free(parts.items);
    return ok;
}

bool status_of(const char *path, json_t **report, struct error *error)
{
    return holds(path, "sweep.json") ? status_of_sweep(path, report, error)
                                     : status_of_shards(path, report, error);
}
