#include "work/cli/submit.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "base/encoding.h"
#include "base/hash.h"
#include "engine/samplers/planning.h"
#include "work/slurm/shards.h"
#include "work/status/status.h"

bool check_slurm_options(const struct arguments *arguments, struct error *error)
{
    const bool slurm = argument(arguments, "slurm") != NULL;
    EACH_OPTION (option, arguments->command)
        if (option->traits & (slurm ? NOT_WITH_SLURM : FOR_SLURM) &&
            argument(arguments, option->name))
            return fail(error, STATUS_INPUT, "--%s %s --slurm", option->name,
                        slurm ? "does not go with" : "needs");
    return true;
}

/* Passes on the user's options that have the trait. */
static void pass_on(const struct arguments *arguments, enum option_trait trait,
                    struct text *command)
{
    for (size_t k = 0; k < arguments->options.count; k++) {
        const struct given *given = &arguments->options.items[k];
        if (given->option->traits & trait)
            command_add(command, arena_format(arguments->arena, "--%s=%s", given->option->name,
                                              given->value));
    }
}

/*
 * Saves an input for the tasks, under a name made from its hash. Returns the path, or NULL on an
 * error. A dry run writes nothing.
 */
static const char *keep_copy(const struct arguments *arguments, const char *folder,
                             const char *contents, const char *ending, struct error *error)
{
    const char *path =
        arena_format(arguments->arena, "%s%s/input-%016" PRIx64 "%s", *folder == '-' ? "./" : "",
                     folder, hash_string(HASH_START, contents), ending);
    if (argument(arguments, "dry-run"))
        return path;
    if (!folder_make(folder, error))
        return NULL;
    return file_write(path, contents, strlen(contents), error) ? path : NULL;
}

static bool read_sbatch_options(const struct arguments *arguments, uint32_t tasks,
                                struct submission *submission, struct error *error)
{
    size_t count = 0;
    const char **words = argument_list(arguments, "sbatch", &count);
    if (!sbatch_options_sort(&submission->options, words, count, tasks, arguments->arena, error))
        return false;
    words = argument_list(arguments, "sbatch-gather", &count);
    if (!sbatch_options_add_for_gathering(&submission->options, words, count, arguments->arena,
                                          error))
        return false;
    submission->wait = argument(arguments, "wait") || submission->options.wait;
    return true;
}

static json_t *words_to_json(const word_list *words)
{
    json_t *list = json_array();
    for (size_t k = 0; k < words->count; k++)
        json_array_append_new(list, json_text(words->items[k]));
    return list;
}

static json_t *id_to_json(const struct stage *stage)
{
    return json_text(*stage->id.number ? stage->id.number : NULL);
}

static json_t *report_of_submission(const struct submission *submission)
{
    const size_t count = submission->stages.count;
    const struct stage *first = &submission->stages.items[0],
                       *last = &submission->stages.items[count - 1];
    json_t *merges = json_array();
    for (size_t k = 1; k + 1 < count; k++) {
        const struct stage *stage = &submission->stages.items[k];
        json_array_append_new(merges, json_pack("{s:i, s:o, s:o}", "tasks", stage->tasks, "job",
                                                id_to_json(stage), "script",
                                                json_text(stage->script.data)));
    }
    return json_pack("{s:i, s:o, s:o, s:o, s:o, s:o, s:o, s:o, s:o}", "tasks", first->tasks,
                     "folder", json_text(submission->folder), "array_job", id_to_json(first),
                     "gather_job", id_to_json(last), "task_script", json_text(first->script.data),
                     "gather_script", json_text(last->script.data), "task_options",
                     words_to_json(&submission->options.for_tasks), "gather_options",
                     words_to_json(&submission->options.for_gathering), "merges", merges);
}

static void print_scripts(const struct submission *submission)
{
    const struct sbatch_options *options = &submission->options;
    for (size_t k = 0; k < submission->stages.count; k++)
        printf("%s%s", k ? "\n" : "", submission->stages.items[k].script.data);
    for (size_t k = 0; k < options->for_tasks.count; k++)
        inform("for the tasks, sbatch would also get %s", options->for_tasks.items[k]);
    for (size_t k = 0; k < options->for_gathering.count; k++)
        inform("for the gathering, sbatch would also get %s", options->for_gathering.items[k]);
}

static void finish_scripts(const struct arguments *arguments, struct submission *submission)
{
    struct stage *tasks = &submission->stages.items[0];
    pass_on(arguments, GOES_TO_TASKS, &tasks->arguments);
    text_printf(&tasks->arguments, " --shard \"$task/%u\"", tasks->tasks);
    submission_make_scripts(submission);
}

/* Whether Slurm took all of the work, and it has ended. */
static bool has_waited(const struct submission *submission)
{
    const size_t count = submission->stages.count;
    return submission->wait && count && *submission->stages.items[count - 1].id.number;
}

static bool submit(const struct arguments *arguments, struct submission *submission,
                   json_t **report, struct error *error)
{
    const bool dry = argument(arguments, "dry-run") != NULL;
    finish_scripts(arguments, submission);
    if (dry && !argument(arguments, "json"))
        print_scripts(submission);
    bool ok = dry ? true : submission_send(submission, error);
    if (ok && has_waited(submission))
        ok = submission_check_outcome(submission, error);
    if (ok)
        *report = report_of_submission(submission);
    return ok;
}

/* Finds the errors that every task would meet, before any is queued. */
static bool check_render(const struct request *request, const struct shards *shards,
                         uint64_t *usual_fan_in, struct error *error)
{
    struct plan plan = {0};
    bool ok = targets_check(&request->targets, request->scene, error);
    if (ok)
        ok = plan_make(&plan, request->scene, error);
    warnings_say(&plan.warnings);
    if (ok)
        ok = shards_check_resumable(shards, &plan, error);
    *usual_fan_in = shards_usual_fan_in(&plan);
    plan_free(&plan);
    return ok;
}

static void tell_unfinished_shards(const struct shards *shards, struct error *error)
{
    json_t *status = NULL;
    struct error ignored;
    if (status_of(shards->folder, &status, &ignored) && json_amount(status, "done") < shards->count)
        error_prefix(error, "%.0f of %u shards are finished, so nothing was written",
                     json_amount(status, "done"), shards->count);
    json_decref(status);
}

static bool submit_shards(const struct arguments *arguments, const struct request *request,
                          const struct shards *shards, struct submission *submission,
                          json_t **report, struct error *error)
{
    uint64_t fan_in = 0;
    if (!read_sbatch_options(arguments, shards->count, submission, error))
        return false;
    if (!check_render(request, shards, &fan_in, error))
        return false;
    if (!argument_whole(arguments, "fan-in", 2, MOST_SHARDS, &fan_in, error))
        return false;
    const char *scene = keep_copy(arguments, shards->folder, request->recipe, ".yaml", error);
    if (!scene)
        return false;
    const bool saved = argument(arguments, "dry-run") ? true : shards_save(shards, error);
    if (!saved)
        return false;
    shards_add_tasks(shards, scene, submission);
    shards_add_merges(shards, scene, (uint32_t)fan_in, &request->targets, submission);
    const bool ok = submit(arguments, submission, report, error);
    if (!ok && has_waited(submission))
        tell_unfinished_shards(shards, error);
    return ok;
}

bool render_on_slurm(const struct arguments *arguments, const struct request *request,
                     json_t **report, struct error *error)
{
    const char *first = request->targets.paths[0];
    uint64_t count = 0;
    if (!argument_whole(arguments, "shards", 1, MOST_SHARDS, &count, error))
        return false;
    if (!count)
        return fail(error, STATUS_INPUT, "render --slurm needs --shards N, the number of tasks");
    const struct shards shards = {
        .folder = arena_format(arguments->arena, "%s%s.shards", *first == '-' ? "./" : "", first),
        .count = (uint32_t)count,
        .samples = request->scene->samples,
        .guided = request->scene->sampling == SAMPLING_GUIDED};
    struct submission submission = {.folder = shards.folder};
    const bool ok = submit_shards(arguments, request, &shards, &submission, report, error);
    submission_free(&submission);
    return ok;
}

static bool add_rows_option(const struct arguments *arguments, const char *rows, const char *folder,
                            struct text *command, struct error *error)
{
    struct text csv = {0};
    const char *copy = NULL;
    if (encoding_read_file(rows, &csv, error))
        copy = keep_copy(arguments, folder, text_string(&csv), ".csv", error);
    if (copy)
        command_add(command, arena_format(arguments->arena, "--rows=%s", copy));
    text_free(&csv);
    return copy != NULL;
}

static bool add_sweep_command(const struct arguments *arguments, const struct sweep *sweep,
                              const char *folder, struct text *command, struct error *error)
{
    struct text yaml = {0};
    document_write_tagged(&sweep->recipe->document, &yaml);
    const char *rows = argument(arguments, "rows"),
               *scene = keep_copy(arguments, folder, yaml.data, ".yaml", error);
    text_free(&yaml);
    if (!scene)
        return false;
    command_add(command, "sweep");
    command_add(command, scene);
    const bool ok = rows ? add_rows_option(arguments, rows, folder, command, error) : true;
    pass_on(arguments, DEFINES_JOBS, command);
    return ok;
}

bool sweep_on_slurm(const struct arguments *arguments, const struct sweep *sweep, json_t **report,
                    struct error *error)
{
    struct submission submission = {.folder =
                                        arena_format(arguments->arena, "%s/slurm", sweep->folder)};
    uint64_t tasks = USUAL_MOST_TASKS;
    if (!argument_whole(arguments, "shards", 1, MOST_SHARDS, &tasks, error))
        return false;
    struct stage *array =
        submission_add_stage(&submission, "task", (uint32_t)MIN(tasks, grid_jobs(&sweep->grid)));
    bool ok = read_sbatch_options(arguments, array->tasks, &submission, error);
    if (ok)
        ok = add_sweep_command(arguments, sweep, submission.folder, &array->arguments, error);
    if (ok) {
        const char *collect = arena_format(arguments->arena, "%s --collect", array->arguments.data);
        text_add(&array->arguments, " --no-manifest");
        text_add(&submission_add_stage(&submission, "gather", 0)->arguments, collect);
        ok = submit(arguments, &submission, report, error);
    }
    submission_free(&submission);
    return ok;
}
