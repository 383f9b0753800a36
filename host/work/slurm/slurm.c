#include "work/slurm/slurm.h"

#include <stdlib.h>
#include <string.h>
#include <time.h>

#include "base/file.h"
#include "base/owner.h"
#include "system/path.h"
#include "work/slurm/allocation.h"

enum { LONGEST_LOG = 1 << 24 };

static const char TASK_DIRECTIVES[] = "#SBATCH --requeue\n"
                                      "#SBATCH --signal=B:USR1@120\n";

/* Slurm's warning of the time limit reaches only the shell, which must pass it on. */
static const char TASK_BEGINNING[] =
    "worker='' warned=''\n"
    "trap 'warned=yes; kill -USR1 \"$worker\"' USR1\n"
    "trap 'kill -TERM \"$worker\"' TERM\n"
    "# PoCL's cache belongs on the node, and not in a shared home.\n"
    "POCL_CACHE_DIR=$(mktemp -d) && export POCL_CACHE_DIR && trap 'rm -rf \"$POCL_CACHE_DIR\"' "
    "EXIT\n";

/* A signal ends bash's `wait` early. Slurm does not requeue a task that runs out of time. */
static const char TASK_ENDING[] =
    " &\n"
    "worker=$!\n"
    "while wait \"$worker\"; status=$?; kill -0 \"$worker\" 2>/dev/null; do :; done\n"
    "[ -z \"$warned\" ] || { wait \"$worker\"; status=$?; }\n"
    "if [ -n \"$warned\" ] && [ \"$status\" != 0 ]; then\n"
    "    unset SLURM_CLUSTERS # the task is on this cluster, and scontrol takes no list\n"
    "    scontrol requeue \"${SLURM_ARRAY_JOB_ID}_$task\"\n"
    "fi\n"
    "exit \"$status\"\n";

void command_add(struct text *command, const char *word)
{
    text_add(command, " ");
    text_add_shell_word(command, word);
}

struct stage *submission_add_stage(struct submission *submission, const char *name, uint32_t tasks)
{
    APPEND(submission->stages, (struct stage){.name = name, .tasks = tasks});
    return &submission->stages.items[submission->stages.count - 1];
}

static void add_directives(struct stage *stage, bool is_first)
{
    text_printf(&stage->script, "#!/bin/bash\n#SBATCH --job-name=chaoswalk%s%s\n",
                is_first ? "" : "-", is_first ? "" : stage->name);
    if (stage->tasks)
        text_printf(&stage->script, "#SBATCH --array=0-%u\n#SBATCH --open-mode=append\n",
                    stage->tasks - 1);
    text_printf(&stage->script, "#SBATCH --output=%s%s.log\n%s", stage->name,
                stage->tasks ? "-%a" : "", is_first ? TASK_DIRECTIVES : "");
    /* Slurm may enforce a job's memory by the limits of ulimit, which sbatch would pass on. */
    if (allocation_is_present())
        text_add(&stage->script, "#SBATCH --propagate=NONE\n");
}

static void add_command(struct stage *stage, const char *beginning)
{
    char *folder = system_working_folder(), *program = system_program_path();
    text_add(&stage->script, "cd");
    command_add(&stage->script, folder ? folder : ".");
    text_printf(&stage->script, " || exit\n%s%s%s",
                stage->tasks ? "task=$SLURM_ARRAY_TASK_ID\n" : "", text_string(&stage->before),
                beginning);
    text_add_shell_word(&stage->script, program ? program : "chaoswalk");
    text_add(&stage->script, text_string(&stage->arguments));
    free(folder);
    free(program);
}

static void add_last_lines(struct stage *stage, const char *receipt)
{
    text_add(&stage->script, "\nstatus=$?\n");
    if (stage->after.length)
        text_printf(&stage->script, "if [ \"$status\" = 0 ]; then\n%sfi\n", stage->after.data);
    if (receipt) {
        text_add(&stage->script, "echo \"$status\" >");
        command_add(&stage->script, receipt);
        text_add(&stage->script, "\n");
    }
    text_add(&stage->script, "exit \"$status\"\n");
}

void submission_make_scripts(struct submission *submission)
{
    /*
     * sbatch --wait exits with 0 even for a job that is cancelled before it starts. So the last job
     * writes its exit status to a file, the receipt.
     */
    if (submission->wait)
        submission->receipt =
            arena_format(&submission->arena, "%s/receipt-%s-%lld", submission->folder,
                         owner_self().name, (long long)time(NULL));
    for (size_t k = 0; k < submission->stages.count; k++) {
        struct stage *stage = &submission->stages.items[k];
        add_directives(stage, k == 0);
        add_command(stage, k == 0 ? TASK_BEGINNING : "");
        if (k == 0)
            text_add(&stage->script, TASK_ENDING);
        else
            add_last_lines(stage, stage->tasks ? NULL : submission->receipt);
    }
}

/*
 * Slurm expands % anywhere in a log's absolute path, so ours are doubled. In a path that has a
 * backslash it expands nothing and takes backslashes for escapes: there an array shares one log.
 */
static const char *log_option(const char *folder, const struct stage *stage, struct arena *arena)
{
    const char special = strchr(folder, '\\') ? '\\' : '%';
    struct text option = {0};
    text_add(&option, "--output=");
    for (const char *at = folder; *at; at++) {
        text_append(&option, at, 1);
        if (*at == special)
            text_append(&option, at, 1);
    }
    text_printf(&option, "/%s%s.log", stage->name, stage->tasks && special == '%' ? "-%a" : "");
    return arena_adopt(arena, option.data);
}

/* A job's number means nothing on another cluster, so the job that waits must go to the same. */
static void add_dependency(struct submission *submission, const struct job_id *awaited,
                           word_list *arguments)
{
    struct arena *arena = &submission->arena;
    if (*awaited->cluster && sbatch_options_name_clusters(&submission->options))
        APPEND(*arguments, arena_format(arena, "--clusters=%s", awaited->cluster));
    /* Not afterok, with which a job stays in the queue for ever once a task has failed. */
    APPEND(*arguments, arena_format(arena, "--dependency=afterany:%s", awaited->number));
}

/* `folder` is absolute. The user's options follow ours, and so override all but the dependency. */
static bool send_stage(struct submission *submission, size_t index, const char *folder,
                       struct error *error)
{
    struct arena *arena = &submission->arena;
    struct stage *stage = &submission->stages.items[index];
    const char *script = arena_format(arena, "%s/%s.sh", folder, stage->name);
    const word_list *options =
        index ? &submission->options.for_gathering : &submission->options.for_tasks;
    struct sbatch_call call = {.tasks = stage->tasks,
                               .is_gathering = index > 0,
                               .receipt = stage->tasks ? NULL : submission->receipt};
    APPEND(call.arguments, arena_format(arena, "--chdir=%s", folder));
    APPEND(call.arguments, log_option(folder, stage, arena));
    for (size_t k = 0; k < options->count; k++)
        APPEND(call.arguments, options->items[k]);
    if (index)
        add_dependency(submission, &submission->stages.items[index - 1].id, &call.arguments);
    APPEND(call.arguments, script);
    bool ok = file_write(script, stage->script.data, stage->script.length, error);
    if (ok)
        ok = sbatch_submit(&call, &stage->id, error);
    free((void *)call.arguments.items);
    return ok;
}

/*
 * Cancels the stages that were sent. Their tasks would hold the locks that a second attempt needs.
 */
static void withdraw(const struct submission *submission, size_t sent, struct error *error)
{
    for (size_t k = sent; k--;)
        sbatch_cancel(&submission->stages.items[k].id);
    if (sent)
        error_prefix(error,
                     "the tasks are cancelled again, because the %s job was refused "
                     "(--sbatch-gather gives it options of its own)",
                     submission->stages.items[sent].name);
}

bool submission_send(struct submission *submission, struct error *error)
{
    const char *folder = arena_adopt(&submission->arena, system_real_path(submission->folder));
    if (!folder)
        return fail_errno(error, "find", submission->folder);
    for (size_t k = 0; k < submission->stages.count; k++) {
        const struct stage *stage = &submission->stages.items[k];
        if (!send_stage(submission, k, folder, error)) {
            withdraw(submission, k, error);
            return false;
        }
        if (k == 0)
            inform("submitted job array %s, of %u tasks; the logs go to %s", stage->id.number,
                   stage->tasks, submission->folder);
    }
    return true;
}

/* NFS remembers that a file was absent until its folder is opened again. */
static void refresh_folder(const char *path)
{
    listing_close(listing_open(path));
}

/* The last line of a file, without the program's name; or "". */
static const char *last_line(const char *path, struct arena *arena)
{
    static const char SPEAKER[] = "chaoswalk: ";
    struct text contents = {0};
    struct error ignored;
    file_read(path, LONGEST_LOG, &contents, &ignored);
    const char *all = contents.data ? trim(arena_adopt(arena, contents.data)) : "";
    const char *newline = strrchr(all, '\n'), *line = newline ? newline + 1 : all;
    return strncmp(line, SPEAKER, strlen(SPEAKER)) == 0 ? line + strlen(SPEAKER) : line;
}

bool submission_check_outcome(struct submission *submission, struct error *error)
{
    struct arena *arena = &submission->arena;
    const struct stage *last = &submission->stages.items[submission->stages.count - 1];
    refresh_folder(submission->folder);
    const char *status = last_line(submission->receipt, arena);
    system_delete(submission->receipt);
    if (strcmp(status, "0") == 0)
        return true;
    if (!*status)
        return fail(error, STATUS_FAILURE,
                    "job %s, which was to gather the results, was cancelled or killed, or Slurm "
                    "lost touch with it. The logs are in %s, and the same command resumes",
                    last->id.number, submission->folder);
    const char *cause =
        last_line(arena_format(arena, "%s/%s.log", submission->folder, last->name), arena);
    return fail(error, STATUS_FAILURE,
                "the work on Slurm failed%s%s. The logs are in %s, and the same command resumes",
                *cause ? ": " : "", cause, submission->folder);
}

void submission_free(struct submission *submission)
{
    for (size_t k = 0; k < submission->stages.count; k++) {
        struct stage *stage = &submission->stages.items[k];
        text_free(&stage->before);
        text_free(&stage->arguments);
        text_free(&stage->after);
        text_free(&stage->script);
    }
    free(submission->stages.items);
    sbatch_options_free(&submission->options);
    arena_free(&submission->arena);
    *submission = (struct submission){0};
}
