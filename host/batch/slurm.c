#include "batch/slurm.h"

#include <errno.h>
#include <fcntl.h>
#include <spawn.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

#include "base/file.h"

/* Slurm's warning reaches only the shell, and Slurm does not requeue a task that times out. */
static const char TASK_ENDING[] =
    " &\n"
    "worker=$!\n"
    "while wait \"$worker\"; status=$?; kill -0 \"$worker\" 2>/dev/null; do :; done\n"
    "[ -z \"$warned\" ] || { wait \"$worker\"; status=$?; }\n"
    "if [ -n \"$warned\" ] && [ \"$status\" != 0 ]; then\n"
    "    scontrol requeue \"${SLURM_ARRAY_JOB_ID}_$task\"\n"
    "fi\n"
    "exit \"$status\"\n";

static const char TASK_BEGINNING[] =
    "task=$SLURM_ARRAY_TASK_ID worker='' warned=''\n"
    "trap 'warned=yes; kill -USR1 \"$worker\"' USR1\n"
    "trap 'kill -TERM \"$worker\"' TERM\n"
    "# PoCL's cache belongs on the node, and not in a shared home.\n"
    "POCL_CACHE_DIR=$(mktemp -d) && export POCL_CACHE_DIR && trap 'rm -rf \"$POCL_CACHE_DIR\"' "
    "EXIT\n";

void command_add(struct text *command, const char *word)
{
    text_add(command, " ");
    text_add_shell_word(command, word);
}

static void add_command(struct text *script, const char *before, const struct text *arguments)
{
    char *folder = getcwd(NULL, 0), *program = realpath("/proc/self/exe", NULL);
    text_add(script, "cd");
    command_add(script, folder ? folder : ".");
    text_printf(script, " || exit\n%s", before);
    text_add_shell_word(script, program ? program : "chaoswalk");
    text_add(script, text_string(arguments));
    free(folder);
    free(program);
}

void slurm_scripts(const struct submission *submission, struct text *task, struct text *gathering)
{
    text_printf(task,
                "#!/bin/bash\n#SBATCH --job-name=chaoswalk\n#SBATCH --array=0-%u\n#SBATCH "
                "--output=task-%%a.log\n#SBATCH --open-mode=append\n#SBATCH --requeue\n#SBATCH "
                "--signal=B:USR1@120\n",
                submission->tasks - 1);
    add_command(task, TASK_BEGINNING, &submission->task);
    text_add(task, TASK_ENDING);
    text_add(gathering,
             "#!/bin/bash\n#SBATCH --job-name=chaoswalk-gather\n#SBATCH --output=gather.log\n");
    add_command(gathering, "exec ", &submission->gathering);
    text_add(gathering, "\n");
}

/* Runs sbatch, with no shell between. It prints the job's number first. */
static bool run_sbatch(const char **words, char id[24], int *status, struct error *error)
{
    int ends[2];
    pid_t child = 0;
    posix_spawn_file_actions_t actions;
    if (pipe2(ends, O_CLOEXEC) != 0)
        return fail_errno(error, "run", "sbatch");
    posix_spawn_file_actions_init(&actions);
    posix_spawn_file_actions_adddup2(&actions, ends[1], STDOUT_FILENO);
    const int cause = posix_spawnp(&child, "sbatch", &actions, NULL, (char *const *)words, environ);
    posix_spawn_file_actions_destroy(&actions);
    close(ends[1]);
    struct text printed = {0};
    char piece[256];
    for (ssize_t got; (got = read(ends[0], piece, sizeof piece)) > 0;)
        text_append(&printed, piece, (size_t)got);
    close(ends[0]);
    snprintf(id, 24, "%.*s", (int)strspn(text_string(&printed), "0123456789"),
             text_string(&printed));
    text_free(&printed);
    if (cause)
        return fail(
            error, STATUS_FAILURE,
            "cannot run sbatch: %s. Is this a Slurm login node? --dry-run prints the scripts",
            strerror(cause));
    waitpid(child, status, 0);
    return *id || fail(error, STATUS_FAILURE, "sbatch did not take the job");
}

/* `after` is NULL for the array. */
static bool submit_script(struct submission *submission, const struct text *script,
                          const char *after, struct error *error)
{
    struct arena arena = {0};
    LIST(const char *) words = {0};
    const char *path =
        arena_format(&arena, "%s/%s.sh", submission->folder, after ? "gather" : "task");
    int status = 0;
    APPEND(words, "sbatch");
    APPEND(words, "--parsable");
    APPEND(words, arena_format(&arena, "--chdir=%s", submission->folder));
    for (size_t k = 0; k < submission->sbatch_option_count; k++)
        if (!after || strncmp(submission->sbatch_options[k], "--array", 7) != 0)
            APPEND(words, submission->sbatch_options[k]);
    if (after)
        APPEND(words, arena_format(&arena, "--dependency=afterany:%s", after));
    if (after && submission->wait)
        APPEND(words, "--wait");
    APPEND(words, *path == '/' ? path : arena_format(&arena, "./%s", path));
    APPEND(words, NULL);
    bool ok = file_write(path, script->data, script->length, error) &&
              run_sbatch(words.items, after ? submission->gathering_id : submission->array_id,
                         &status, error);
    if (ok && status != 0)
        ok = fail(error, STATUS_FAILURE, "the work on Slurm failed; the logs are in %s",
                  submission->folder);
    free((void *)words.items);
    arena_free(&arena);
    return ok;
}

bool slurm_submit(struct submission *submission, struct error *error)
{
    struct text task = {0}, gathering = {0};
    slurm_scripts(submission, &task, &gathering);
    bool ok = submit_script(submission, &task, NULL, error);
    if (ok)
        inform("submitted job array %s, of %u tasks; the logs go to %s", submission->array_id,
               submission->tasks, submission->folder);
    ok = ok && submit_script(submission, &gathering, submission->array_id, error);
    text_free(&task);
    text_free(&gathering);
    return ok;
}

void submission_free(struct submission *submission)
{
    text_free(&submission->task);
    text_free(&submission->gathering);
}
