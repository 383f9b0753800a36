#include "work/slurm/shards.h"

#include <inttypes.h>

#include "base/json.h"
#include "base/quantity.h"
#include "engine/samplers/planning.h"
#include "work/render/guides.h"

/*
 * Under plain sampling each shard covers the whole picture, so a merge takes longer with each.
 * Focused shards together are as large as one picture, and only the open files limit their number.
 */
enum { PLAIN_FAN_IN = 16, FOCUSED_FAN_IN = 1000, LONGEST_RECORD = 1 << 20 };

static const char *shard_path(const struct shards *shards, uint32_t index, struct arena *arena)
{
    return arena_format(arena, "%s/part-%u-of-%u.cwh", shards->folder, index, shards->count);
}

bool shards_save(const struct shards *shards, struct error *error)
{
    struct arena arena = {0};
    const bool ok =
        json_save(arena_format(&arena, "%s/shards.json", shards->folder),
                  json_pack("{s:i, s:o, s:o}", "version", SHARDS_VERSION, "shards",
                            json_count(shards->count), "samples", json_count(shards->samples)),
                  error);
    arena_free(&arena);
    return ok;
}

static bool parse_record(struct shards *shards, const char *text, const char *path,
                         struct error *error)
{
    json_t *json = json_loads(text, 0, NULL);
    const double version = json_amount(json, "version"), count = json_amount(json, "shards"),
                 samples = json_amount(json, "samples");
    json_decref(json);
    if (version > SHARDS_VERSION)
        return fail(error, STATUS_INPUT,
                    "%s is of format version %g, and this chaoswalk reads up to %d; upgrade it",
                    path, version, SHARDS_VERSION);
    if (!(count >= 1 && count <= MOST_SHARDS && samples >= 1 && samples <= (double)MOST_SAMPLES))
        return fail(error, STATUS_INPUT, "%s is damaged; submitting again writes it anew", path);
    shards->count = (uint32_t)count;
    shards->samples = (uint64_t)samples;
    return true;
}

bool shards_load(struct shards *shards, const char *folder, struct error *error)
{
    struct text path = {0}, contents = {0};
    *shards = (struct shards){.folder = folder};
    text_printf(&path, "%s/shards.json", folder);
    const bool exists = file_exists(path.data);
    bool ok = exists ? file_read(path.data, LONGEST_RECORD, &contents, error) : true;
    if (ok && exists)
        ok = parse_record(shards, text_string(&contents), path.data, error);
    text_free(&path);
    text_free(&contents);
    return ok;
}

/* A plan that still lacks its guide takes the record's. */
static bool is_of_plan(const struct record *record, struct plan *plan)
{
    take_stored_guide(plan, record);
    const struct record wanted = {
        .identity = plan->identity, .canvas = plan->canvas, .channels = plan->scene->look.channels};
    return records_share_plan(record, &wanted);
}

static bool check_checkpoint(const struct shards *shards, const struct record *record,
                             struct plan *plan, struct error *error)
{
    if (!is_of_plan(record, plan))
        return fail(error, STATUS_INPUT,
                    "%s holds the shards of another render; remove it, or name another output",
                    shards->folder);
    if (record->samples > shards->samples)
        return fail(error, STATUS_INPUT,
                    "%s already holds shards of %" PRIu64 " samples, more than were asked for; ask "
                    "for at least as many, or name another output",
                    shards->folder, record->samples);
    return true;
}

bool shards_check_resumable(const struct shards *shards, struct plan *plan, struct error *error)
{
    bool ok = true;
    for (uint32_t k = 0; ok && k < shards->count; k++) {
        struct arena arena = {0};
        struct cwh_reader reader = {0};
        const char *path = shard_path(shards, k, &arena);
        const bool exists = file_exists(path);
        if (exists)
            ok = cwh_open(&reader, path, error);
        if (ok && exists)
            ok = check_checkpoint(shards, &reader.record, plan, error);
        cwh_close(&reader);
        arena_free(&arena);
    }
    return ok;
}

bool shards_check_scene(const struct record *record, const struct scene *scene, struct error *error)
{
    if (record->samples != scene->samples && scene->noise == 0)
        return fail(error, STATUS_INPUT,
                    "the shards have %" PRIu64 " samples, and %s asks for %" PRIu64,
                    record->samples, scene->origin, scene->samples);
    struct plan plan = {0};
    bool ok = plan_make(&plan, scene, error);
    if (ok && !is_of_plan(record, &plan))
        ok = fail(
            error, STATUS_INPUT,
            "the shards are not of %s: their maps, size, view, colour, sampling or seed differ",
            scene->origin);
    plan_free(&plan);
    return ok;
}

uint32_t shards_usual_fan_in(const struct plan *plan)
{
    return plan->focused ? FOCUSED_FAN_IN : PLAIN_FAN_IN;
}

/*
 * Adds, as a shell word, the path of a file that holds `span` shards. `index` is shell text. The
 * name says which shards are in the file, so one from an earlier submission cannot pass for
 * another.
 */
static void add_file(struct text *command, const struct shards *shards, uint64_t span,
                     const char *index)
{
    text_add_shell_word(command, shards->folder);
    if (span == 1)
        text_printf(command, "/part-%s-of-%u.cwh", index, shards->count);
    else
        text_printf(command, "/merged/group-%s-by-%" PRIu64 "-of-%u.cwh", index, span,
                    shards->count);
}

/* Shards that have not begun take the guide of one that has, which may have had another look. */
static void add_guide(const struct shards *shards, struct text *command, struct arena *arena)
{
    for (uint32_t k = 0; k < shards->count; k++) {
        const char *path = shard_path(shards, k, arena);
        if (file_exists(path)) {
            command_add(command, arena_format(arena, "--guide=%s", path));
            return;
        }
    }
}

void shards_add_tasks(const struct shards *shards, const char *scene, struct submission *submission)
{
    struct stage *stage = submission_add_stage(submission, "task", shards->count);
    text_add(&stage->arguments, " render");
    command_add(&stage->arguments, scene);
    text_add(&stage->arguments, " --checkpoint=");
    add_file(&stage->arguments, shards, 1, "\"$task\"");
    if (shards->guided)
        add_guide(shards, &stage->arguments, &submission->arena);
}

static void add_on_merged_folder(struct text *lines, const char *command, const char *folder)
{
    text_add(lines, command);
    command_add(lines, folder);
    text_add(lines, "/merged\n");
}

/* Each task of the stage merges up to `fan_in` files, which hold `span` shards each. */
static void merge_groups(struct stage *stage, const struct shards *shards, uint64_t span,
                         uint32_t fan_in)
{
    add_on_merged_folder(&stage->before, "mkdir -p", shards->folder);
    text_printf(&stage->before,
                "inputs=()\n"
                "for ((k = task * %u; k < (task + 1) * %u && k < %" PRIu64 "; k++)); do\n"
                "    inputs+=(",
                fan_in, fan_in, DIVIDE_UP(shards->count, span));
    add_file(&stage->before, shards, span, "\"$k\"");
    text_add(&stage->before, ")\ndone\n");
    text_add(&stage->arguments, " \"${inputs[@]}\" --output=");
    add_file(&stage->arguments, shards, span * fan_in, "\"$task\"");
}

/* With --scene a merge takes the look that was asked for, and refuses old or unfinished shards. */
static struct stage *add_merge(struct submission *submission, const char *name, uint32_t tasks,
                               const char *scene)
{
    struct stage *stage = submission_add_stage(submission, name, tasks);
    text_add(&stage->arguments, " merge --scene");
    command_add(&stage->arguments, scene);
    return stage;
}

void shards_add_merges(const struct shards *shards, const char *scene, uint32_t fan_in,
                       const struct targets *targets, struct submission *submission)
{
    struct arena *arena = &submission->arena;
    uint32_t files = shards->count;
    uint64_t span = 1;
    for (unsigned level = 1; files > fan_in; level++, span *= fan_in) {
        files = DIVIDE_UP(files, fan_in);
        merge_groups(add_merge(submission, arena_format(arena, "merge-%u", level), files, scene),
                     shards, span, fan_in);
    }
    struct stage *last = add_merge(submission, "gather", 0, scene);
    text_add(&last->arguments, " ");
    add_file(&last->arguments, shards, span, arena_format(arena, "{0..%u}", files - 1));
    for (size_t k = 0; k < targets->count; k++)
        command_add(&last->arguments, arena_format(arena, "--output=%s", targets->paths[k]));
    if (span > 1)
        add_on_merged_folder(&last->after, "    rm -r", shards->folder);
}
