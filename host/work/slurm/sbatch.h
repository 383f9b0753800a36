/* Slurm's own commands: submits one script, waits for it, or cancels it. */
#pragma once

#include "work/slurm/sbatch_options.h"

struct job_id {
    char number[24];  /* empty until Slurm has taken the job */
    char cluster[64]; /* empty unless sbatch named one */
};

struct sbatch_call {
    word_list arguments; /* the options, and last the script */
    unsigned tasks;      /* of an array, or 0 */
    bool is_gathering;

    /* If this is not NULL, wait until the job has ended or has written a line to this file. */
    const char *receipt;
};

/* Succeeds if Slurm took the job, whatever became of it. */
bool sbatch_submit(const struct sbatch_call *call, struct job_id *id, struct error *error);
void sbatch_cancel(const struct job_id *id);
