#include "work/sweep/groups.h"

#include <ctype.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/hash.h"
#include "system/path.h"

static bool is_name_character(char character)
{
    return isalnum((unsigned char)character) || character == '_';
}

static bool mentions(const char *text, const char *name)
{
    for (const char *at = strstr(text, name); at; at = strstr(at + 1, name))
        if ((at == text || !isalpha((unsigned char)at[-1])) && !is_name_character(at[strlen(name)]))
            return true;
    return false;
}

static bool is_mentioned_below(const struct node *node, const char *name)
{
    for (const struct node *child = node->first; child; child = child->next)
        if (is_mentioned_below(child, name))
            return true;
    return mentions(node->text, name);
}

/* Whether nothing but the `image` section could use the parameter. */
static bool is_for_the_look(const struct sweep *sweep, const char *parameter)
{
    const struct node *root = sweep->recipe->document.root;
    for (const struct node *section = root->first; section; section = section->next)
        if (!is_among(section->key, WORDS("image", "name", "description")) &&
            is_mentioned_below(section, parameter))
            return false;
    for (size_t k = 0; k < sweep->grid.axes.count; k++) {
        const struct axis *axis = &sweep->grid.axes.items[k];
        for (size_t value = 0; value < axis->count; value++)
            if (mentions(axis->values[value], parameter))
                return false;
    }
    return true;
}

/* Whether jobs with different values on this axis are likely to have the same counts. */
static bool changes_only_the_look(const struct sweep *sweep, const char *path)
{
    if (node_find(node_find(sweep->recipe->document.root, "params"), path))
        return is_for_the_look(sweep, path);
    if (strncmp(path, "image.palette", strlen("image.palette")) == 0)
        return sweep->recipe->scene.look.channels != CHANNELS_RGB;
    return strncmp(path, "image.", strlen("image.")) == 0 &&
           !is_among(path, WORDS("image.size", "image.supersample", "image.mix"));
}

/* The job's own `render` replaces the scene's, and its own amount of samples replaces any other. */
static bool asks_for_noise(const struct sweep *sweep, size_t job)
{
    bool asks = sweep->recipe->scene.noise > 0;
    for (size_t k = 0; k < sweep->grid.axes.count; k++) {
        const struct axis *axis = &sweep->grid.axes.items[k];
        if (is_among(axis->name, SAMPLE_AMOUNTS))
            return strcmp(axis->name, "render.noise") == 0;
        if (strcmp(axis->name, "render") == 0)
            asks = mentions(axis_value(axis, job), "noise");
    }
    return asks;
}

struct hashed_job {
    uint64_t hash; /* of its values, but for those of the look */
    size_t job;
};

static int compare_hashed(const void *left, const void *right)
{
    const struct hashed_job *a = left, *b = right;
    if (a->hash != b->hash)
        return a->hash < b->hash ? -1 : 1;
    return (a->job > b->job) - (a->job < b->job);
}

struct groups groups_find(const struct sweep *sweep)
{
    const size_t jobs = grid_jobs(&sweep->grid);
    struct hashed_job *sorted = NEW(struct hashed_job, jobs);
    bool varies_look = false;
    for (size_t job = 0; job < jobs; job++)
        sorted[job] = (struct hashed_job){HASH_START, job};
    for (size_t k = 0; k < sweep->grid.axes.count; k++) {
        const struct axis *axis = &sweep->grid.axes.items[k];
        const bool of_look = changes_only_the_look(sweep, axis->name);
        varies_look |= of_look;
        for (size_t job = 0; !of_look && job < jobs; job++)
            sorted[job].hash = hash_string(sorted[job].hash, axis_value(axis, job));
    }
    qsort(sorted, jobs, sizeof *sorted, compare_hashed);
    const struct groups groups = {NEW(size_t, jobs), NEW(size_t, jobs)};
    for (size_t k = 0; k < jobs; k++) {
        const size_t job = sorted[k].job;
        groups.first[job] = job;
        groups.next[job] = NO_JOB;
        if (varies_look && k && sorted[k].hash == sorted[k - 1].hash &&
            !asks_for_noise(sweep, job)) {
            groups.first[job] = groups.first[sorted[k - 1].job];
            groups.next[sorted[k - 1].job] = job;
        }
    }
    free(sorted);
    return groups;
}

void groups_free(struct groups *groups)
{
    free(groups->first);
    free(groups->next);
}

const char *group_folder(const struct sweep *sweep, size_t group, struct arena *arena)
{
    return arena_format(arena, "%s/jobs/%05zu-shared", sweep->folder, group);
}

/*
 * The name is a hash of every setting of the look that affects the counts. If one were missing, the
 * checkpoint would be refused as another plan's, so it could never give a wrong picture. The crop
 * and the line weight do not affect them, since a checkpoint holds the whole histogram.
 */
const char *group_histogram(const struct sweep *sweep, size_t group, const struct scene *scene,
                            struct arena *arena)
{
    const struct look *look = &scene->look;
    const uint64_t gathered[] = {(uint64_t)look->width * look->supersample,
                                 (uint64_t)look->height * look->supersample,
                                 look->channels,
                                 look->coloring == COLOR_BY_STATE,
                                 look->brightness > 0, /* else a pilot orbit must find it */
                                 scene->samples};
    uint64_t hash = hash_string(HASH_START, sweep_key(sweep, group));
    hash = hash_bytes(hash, gathered, sizeof gathered);
    if (look->bleed) /* it widens the view; a name without one is as in the first release */
        hash = hash_bytes(hash, &look->bleed, sizeof look->bleed);
    if (look->channels == CHANNELS_RGB)
        hash = hash_bytes(hash, look->palette.entry, sizeof look->palette.entry);
    return arena_format(arena, "%s/%016" PRIx64 ".cwh", group_folder(sweep, group, arena), hash);
}

static bool is_finished(const struct sweep *sweep, const struct groups *groups, size_t group)
{
    for (size_t job = group; job != NO_JOB; job = groups->next[job]) {
        const enum job_state state =
            job_look_up(sweep->folder, job, sweep_key(sweep, job), NULL, NULL);
        if (state != JOB_DONE && state != JOB_FAILED)
            return false;
    }
    return true;
}

void group_tidy(const struct sweep *sweep, const struct groups *groups, size_t group)
{
    struct arena arena = {0};
    const char *path = group_folder(sweep, group, &arena);
    struct listing *folder = is_finished(sweep, groups, group) ? listing_open(path) : NULL;
    if (folder) {
        for (const char *name; (name = listing_next(folder));)
            if (has_extension(name, ".cwh"))
                system_delete(arena_format(&arena, "%s/%s", path, name));
        listing_close(folder);
        system_delete_folder(path);
    }
    arena_free(&arena);
}
