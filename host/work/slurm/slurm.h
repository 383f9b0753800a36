/*
 * Submits work to Slurm as a chain of stages, each of which starts when the one before has ended.
 * The first is the array of tasks, and the last is one job that gathers what they made. Between
 * them there may be arrays that merge groups of results.
 */
#pragma once

#include <stdint.h>

#include "base/text.h"
#include "work/slurm/sbatch.h"

/* Slurm's highest array index is 1000 unless a site raises it. */
enum { USUAL_MOST_TASKS = 1000 };

/* One job or job array. Its texts are bash, in which $task is the index within the array. */
struct stage {
    const char *name;      /* of its script and its logs */
    uint32_t tasks;        /* 0 for the last stage, which is no array */
    struct text before;    /* lines to run first */
    struct text arguments; /* chaoswalk's */
    struct text after;     /* in the last stage: lines to run if chaoswalk succeeds */

    struct text script;
    struct job_id id;
};

/* Empty when zeroed. */
struct submission {
    struct arena arena;
    const char *folder; /* for the scripts and the logs */
    LIST(struct stage) stages;
    struct sbatch_options options;
    bool wait;
    const char *receipt; /* the file in which the last job leaves its exit status, under `wait` */
};

/* Adds a word to a command, quoted so that it stays text. */
void command_add(struct text *command, const char *word);

/* The pointer is good until the next stage is added. */
struct stage *submission_add_stage(struct submission *submission, const char *name, uint32_t tasks);

/* Fills in each stage's script. The scripts run in the current folder. */
void submission_make_scripts(struct submission *submission);

/* Submits all stages, or none. Under `wait` it returns when the last has ended, however it did. */
bool submission_send(struct submission *submission, struct error *error);

/* After waiting: fails unless the last job ran to its end and succeeded. */
bool submission_check_outcome(struct submission *submission, struct error *error);

void submission_free(struct submission *submission);
