/*
 * The user's options for sbatch. Most suit every job, but a job that only merges must not wait for
 * a GPU, and a few options would break the submission.
 */
#pragma once

#include "base/memory.h"

typedef LIST(const char *) word_list;

/* Empty when zeroed. */
struct sbatch_options {
    word_list for_tasks, for_gathering;
    bool wait;           /* sbatch's --wait was among them */
    bool names_clusters; /* and so was --clusters */
};

/*
 * Sorts the options into those for the array of `tasks` tasks and those for the later jobs. An
 * option may be spelt in any way that sbatch takes, and its value may be the next word.
 */
bool sbatch_options_sort(struct sbatch_options *sorted, const char *const *words, size_t count,
                         unsigned tasks, struct arena *arena, struct error *error);

/* Adds the options of --sbatch-gather, which only the later jobs get. These may ask for a GPU. */
bool sbatch_options_add_for_gathering(struct sbatch_options *sorted, const char *const *words,
                                      size_t count, struct arena *arena, struct error *error);
void sbatch_options_free(struct sbatch_options *sorted);

/* Whether an option or a variable may send the tasks to another cluster. */
bool sbatch_options_name_clusters(const struct sbatch_options *sorted);

/* sbatch takes options from SBATCH_ variables too. Whether such a job may see this NAME=VALUE. */
bool sbatch_variable_suits(const char *assignment, bool is_gathering);
