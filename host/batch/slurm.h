/* Submits work to Slurm: an array of tasks, and then one job that gathers what they made. */
#pragma once

#include <stdint.h>

#include "base/memory.h"
#include "base/text.h"

/* Slurm's highest array index is 1000 unless a site raises it. */
enum { USUAL_MOST_TASKS = 1000 };

struct submission {
    const char *folder; /* for the scripts and the logs */
    uint32_t tasks;
    struct text task,
        gathering; /* chaoswalk's arguments, as shell words. $task is a task's number */
    const char *const *sbatch_options;
    size_t sbatch_option_count;
    bool wait;

    char array_id[24], gathering_id[24];
};

/* Adds a word, as text, to a command. */
void command_add(struct text *command, const char *word);

/* The two scripts. They run in the current folder. */
void slurm_scripts(const struct submission *submission, struct text *task, struct text *gathering);
bool slurm_submit(struct submission *submission, struct error *error);
void submission_free(struct submission *submission);
