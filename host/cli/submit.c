#include "cli/submit.h"

#include <inttypes.h>
#include <stdio.h>
#include <string.h>

#include "base/encoding.h"
#include "base/hash.h"
#include "batch/slurm.h"
#include "batch/status.h"

bool check_slurm_options(const struct arguments *arguments, struct error *error)
{
    static const char *const ONLY_WITH[] = {"shards", "sbatch", "dry-run", "wait"};
    static const char *const NEVER_WITH[] = {"shard", "checkpoint", "verify", "collect"};
    const bool slurm = argument(arguments, "slurm") != NULL;
    for (size_t k = 0; k < COUNT_OF(ONLY_WITH); k++) {
        const char *name = slurm ? NEVER_WITH[k] : ONLY_WITH[k];
        if (argument(arguments, name))
            return fail(error, STATUS_INPUT, "--%s %s --slurm", name,
                        slurm ? "does not go with" : "needs");
    }
    return true;
}

/* Passes on the user's options that are in the list, which has spaces around each name. */
static void pass_on(const struct arguments *arguments, const char *names, struct text *command)
{
    for (size_t k = 0; k < arguments->options.count; k++) {
        const struct given *given = &arguments->options.items[k];
        if (strstr(names, arena_format(arguments->arena, " %s ", given->option->name)))
            command_add(command, arena_format(arguments->arena, "--%s=%s", given->option->name,
                                              given->value));
    }
}

/* Returns the copy's path, which is made from its contents; or NULL. A dry run writes nothing. */
static const char *keep_copy(const struct arguments *arguments, const char *folder,
                             const char *contents, const char *ending, struct error *error)
{
    const char *path =
        arena_format(arguments->arena, "%s%s/input-%016" PRIx64 "%s", *folder == '-' ? "./" : "",
                     folder, hash_string(HASH_START, contents), ending);
    return argument(arguments, "dry-run") || (folder_make(folder, error) &&
                                              file_write(path, contents, strlen(contents), error))
               ? path
               : NULL;
}

static bool submit(const struct arguments *arguments, struct submission *submission,
                   json_t **report, struct error *error)
{
    struct text task = {0}, gathering = {0};
    pass_on(arguments, " device kernel memory checkpoint-every ", &submission->task);
    text_printf(&submission->task, " --shard \"$task/%u\"", submission->tasks);
    submission->sbatch_options =
        argument_list(arguments, "sbatch", &submission->sbatch_option_count);
    submission->wait = argument(arguments, "wait") != NULL;
    slurm_scripts(submission, &task, &gathering);
    const bool dry = argument(arguments, "dry-run") != NULL,
               ok = dry || slurm_submit(submission, error);
    if (dry && !argument(arguments, "json"))
        printf("%s\n%s", task.data, gathering.data);
    for (size_t k = 0; dry && k < submission->sbatch_option_count; k++)
        inform("sbatch would also get %s", submission->sbatch_options[k]);
    if (ok)
        *report = json_pack("{s:i, s:o, s:o, s:o, s:o, s:o}", "tasks", submission->tasks, "folder",
                            json_text(submission->folder), "array_job",
                            json_text(dry ? NULL : submission->array_id), "gather_job",
                            json_text(dry ? NULL : submission->gathering_id), "task_script",
                            json_text(task.data), "gather_script", json_text(gathering.data));
    text_free(&task);
    text_free(&gathering);
    submission_free(submission);
    return ok;
}

/* What every task would find wrong is found before any is queued. */
static bool check_shards_can_run(const struct request *request, const char *folder, uint32_t count,
                                 struct error *error)
{
    struct plan plan = {0};
    bool ok = targets_check(&request->targets, &request->scene->look, error) &&
              plan_make(&plan, request->scene, error);
    for (uint32_t k = 0; ok && k < count; k++) {
        const char *part = shard_path(&plan.arena, folder, k, count);
        struct cwh_reader reader = {0};
        ok = !file_exists(part) || cwh_open(&reader, part, error);
        if (ok && reader.path &&
            (!identities_agree(&reader.record.identity, &plan.identity) ||
             reader.record.samples > request->scene->samples))
            ok = fail(error, STATUS_INPUT,
                      "%s holds the shards of another render; remove it, or name another output",
                      folder);
        cwh_close(&reader);
    }
    plan_free(&plan);
    return ok;
}

bool render_on_slurm(const struct arguments *arguments, const struct request *request,
                     json_t **report, struct error *error)
{
    const char *first = request->targets.paths[0];
    struct submission submission = {
        .folder = arena_format(arguments->arena, "%s%s.shards", *first == '-' ? "./" : "", first)};
    uint64_t count = 0;
    if (!argument_whole(arguments, "shards", 1, MOST_SHARDS, &count, error))
        return false;
    if (!count)
        return fail(error, STATUS_INPUT, "render --slurm needs --shards N, the number of tasks");
    submission.tasks = (uint32_t)count;
    const char *scene =
        check_shards_can_run(request, submission.folder, submission.tasks, error)
            ? keep_copy(arguments, submission.folder, request->recipe, ".yaml", error)
            : NULL;
    if (!scene)
        return false;
    command_add(&submission.task, "render");
    command_add(&submission.task, scene);
    command_add(&submission.task,
                arena_format(arguments->arena, "--checkpoint=%s", submission.folder));
    text_printf(&submission.task, "\"/part-$task-of-%u.cwh\"", submission.tasks);
    command_add(&submission.gathering, "merge");
    command_add(&submission.gathering, submission.folder);
    text_printf(&submission.gathering, "/part-*-of-%u.cwh", submission.tasks);
    for (size_t k = 0; k < request->targets.count; k++)
        command_add(&submission.gathering,
                    arena_format(arguments->arena, "--output=%s", request->targets.paths[k]));
    return submit(arguments, &submission, report, error);
}

static bool add_sweep_command(const struct arguments *arguments, const struct sweep *sweep,
                              const char *folder, struct text *command, struct error *error)
{
    const char *rows = argument(arguments, "rows"),
               *scene = keep_copy(arguments, folder, sweep->recipe->yaml.data, ".yaml", error);
    struct text csv = {0};
    const bool ok =
        scene &&
        (!rows || (encoding_read_file(rows, &csv, error) &&
                   (rows = keep_copy(arguments, folder, text_string(&csv), ".csv", error))));
    text_free(&csv);
    if (!ok)
        return false;
    command_add(command, "sweep");
    command_add(command, scene);
    if (rows)
        command_add(command, arena_format(arguments->arena, "--rows=%s", rows));
    pass_on(arguments, " output vary format ", command);
    return true;
}

bool sweep_on_slurm(const struct arguments *arguments, const struct sweep *sweep, json_t **report,
                    struct error *error)
{
    struct submission submission = {.folder =
                                        arena_format(arguments->arena, "%s/slurm", sweep->folder)};
    uint64_t tasks = USUAL_MOST_TASKS;
    if (!argument_whole(arguments, "shards", 1, MOST_SHARDS, &tasks, error) ||
        !add_sweep_command(arguments, sweep, submission.folder, &submission.task, error))
        return false;
    submission.tasks = (uint32_t)MIN(tasks, grid_jobs(&sweep->grid));
    text_add(&submission.gathering, submission.task.data);
    command_add(&submission.gathering, "--collect");
    command_add(&submission.task, "--no-manifest");
    return submit(arguments, &submission, report, error);
}
