#include "work/slurm/sbatch_options.h"

#include <stdlib.h>
#include <string.h>

enum treatment {
    FOR_ALL_JOBS,
    FOR_TASKS,
    AS_ARRAY,    /* for the tasks, and it may lack its range */
    AS_CLUSTERS, /* for the tasks; the other jobs must go to the cluster that took those */
    AS_WAIT,     /* it is taken as our own --wait */
    LEFT_OUT,    /* it would hide the job's number from us */
    SUBMITS_NOT  /* sbatch would not submit our script */
};

struct rule {
    const char *name;
    unsigned shortest; /* the length of the shortest abbreviation that sbatch takes */
    char letter;
    const char *variable;
    enum treatment treatment;
};

static const struct rule RULES[] = {
    {"gres", 4, 0, "SBATCH_GRES", FOR_TASKS},
    {"gres-flags", 5, 0, "SBATCH_GRES_FLAGS", FOR_TASKS},
    {"gpus", 4, 'G', "SBATCH_GPUS", FOR_TASKS},
    {"gpus-per-node", 10, 0, "SBATCH_GPUS_PER_NODE", FOR_TASKS},
    {"gpus-per-socket", 10, 0, "SBATCH_GPUS_PER_SOCKET", FOR_TASKS},
    {"gpus-per-task", 10, 0, "SBATCH_GPUS_PER_TASK", FOR_TASKS},
    {"gpu-bind", 5, 0, "SBATCH_GPU_BIND", FOR_TASKS},
    {"gpu-freq", 5, 0, "SBATCH_GPU_FREQ", FOR_TASKS},
    {"cpus-per-gpu", 10, 0, "SBATCH_CPUS_PER_GPU", FOR_TASKS},
    {"mem-per-gpu", 9, 0, "SBATCH_MEM_PER_GPU", FOR_TASKS},
    {"ntasks-per-gpu", 12, 0, "SBATCH_NTASKS_PER_GPU", FOR_TASKS},
    {"tres-per-task", 6, 0, "SBATCH_TRES_PER_TASK", FOR_TASKS},
    {"tres-bind", 6, 0, "SBATCH_TRES_BIND", FOR_TASKS},
    /* The gathering starts after the tasks, and so after whatever they wait for. */
    {"dependency", 3, 'd', NULL, FOR_TASKS},
    {"begin", 2, 'b', NULL, FOR_TASKS},
    {"hold", 2, 'H', NULL, FOR_TASKS},
    {"array", 2, 'a', "SBATCH_ARRAY_INX", AS_ARRAY},
    {"clusters", 7, 'M', "SBATCH_CLUSTERS", AS_CLUSTERS},
    {"clusters", 7, 'M', "SLURM_CLUSTERS", AS_CLUSTERS},
    {"wait", 4, 'W', "SBATCH_WAIT", AS_WAIT},
    {"quiet", 3, 'Q', NULL, LEFT_OUT},
    {"test-only", 2, 0, NULL, SUBMITS_NOT},
    {"wrap", 2, 0, NULL, SUBMITS_NOT},
    {"help", 2, 'h', NULL, SUBMITS_NOT},
    {"usage", 3, 0, NULL, SUBMITS_NOT},
    {"version", 4, 'V', NULL, SUBMITS_NOT},
};

/* The short options that take no value, and so may be joined to others, as in -vQ. */
static const char FLAG_LETTERS[] = "hHOQsvVW";

static enum treatment treatment_of(const char *option)
{
    const bool is_long = option[1] == '-';
    const size_t length = is_long ? strcspn(option + 2, "=") : 0;
    for (const struct rule *rule = RULES; rule < RULES + COUNT_OF(RULES); rule++)
        if (is_long ? length >= rule->shortest && strncmp(option + 2, rule->name, length) == 0
                    : option[1] == rule->letter)
            return rule->treatment;
    return FOR_ALL_JOBS;
}

/* The value that is in the same word as its option, or NULL. */
static const char *joined_value(const char *option)
{
    if (option[1] != '-')
        return option[2] ? option + 2 : NULL;
    const char *equals = strchr(option, '=');
    return equals ? equals + 1 : NULL;
}

struct sorting {
    struct sbatch_options *sorted;
    unsigned tasks; /* 0 if the words are for the gathering alone */
    struct arena *arena;
};

static void add_option(word_list *words, const char *option, const char *next_word)
{
    APPEND(*words, option);
    if (next_word)
        APPEND(*words, next_word);
}

/* "%4" alone means all of the tasks, four at a time. */
static void add_array(const struct sorting *sorting, const char *indices)
{
    const char *range =
        *indices == '%' ? arena_format(sorting->arena, "0-%u", sorting->tasks - 1) : "";
    add_option(&sorting->sorted->for_tasks,
               arena_format(sorting->arena, "--array=%s%s", range, indices), NULL);
}

/* `next_word` is the option's value if that is a word of its own, and otherwise NULL. */
static bool sort_option(const struct sorting *sorting, const char *option, const char *next_word,
                        struct error *error)
{
    struct sbatch_options *sorted = sorting->sorted;
    const enum treatment treatment = treatment_of(option);
    const char *value = next_word ? next_word : joined_value(option);
    if (treatment == SUBMITS_NOT)
        return fail(
            error, STATUS_INPUT,
            "with --sbatch=%s the work would not be submitted; --dry-run prints the scripts",
            option);
    if ((treatment == AS_ARRAY || treatment == AS_CLUSTERS) && !sorting->tasks)
        return fail(error, STATUS_INPUT, "%s is for the tasks; give it with --sbatch", option);
    if (treatment == AS_ARRAY && !value)
        return fail(error, STATUS_INPUT, "--sbatch=%s needs a value, as in --sbatch=--array=%%4",
                    option);
    if (treatment == AS_ARRAY)
        add_array(sorting, value);
    const bool passed_on =
        treatment == FOR_ALL_JOBS || treatment == FOR_TASKS || treatment == AS_CLUSTERS;
    if (passed_on && sorting->tasks)
        add_option(&sorted->for_tasks, option, next_word);
    if (passed_on && (treatment == FOR_ALL_JOBS || !sorting->tasks))
        add_option(&sorted->for_gathering, option, next_word);
    sorted->names_clusters |= treatment == AS_CLUSTERS;
    sorted->wait = sorted->wait || treatment == AS_WAIT;
    return true;
}

static bool is_option(const char *word)
{
    return word[0] == '-' && word[strspn(word, "-")] != '\0';
}

bool sbatch_options_sort(struct sbatch_options *sorted, const char *const *words, size_t count,
                         unsigned tasks, struct arena *arena, struct error *error)
{
    const struct sorting sorting = {sorted, tasks, arena};
    for (size_t k = 0; k < count; k++) {
        const char *option = words[k];
        if (!is_option(option))
            return fail(error, STATUS_INPUT,
                        "'%s' is no option of sbatch; write it like --sbatch=--time=30", option);
        while (strchr(FLAG_LETTERS, option[1]) && option[2]) {
            if (!sort_option(&sorting, arena_format(arena, "-%c", option[1]), NULL, error))
                return false;
            option = arena_format(arena, "-%s", option + 2);
        }
        const bool value_follows = !joined_value(option) && !strchr(FLAG_LETTERS, option[1]) &&
                                   k + 1 < count && !is_option(words[k + 1]);
        if (!sort_option(&sorting, option, value_follows ? words[k + 1] : NULL, error))
            return false;
        k += value_follows;
    }
    return true;
}

bool sbatch_options_add_for_gathering(struct sbatch_options *sorted, const char *const *words,
                                      size_t count, struct arena *arena, struct error *error)
{
    return sbatch_options_sort(sorted, words, count, 0, arena, error);
}

void sbatch_options_free(struct sbatch_options *sorted)
{
    free((void *)sorted->for_tasks.items);
    free((void *)sorted->for_gathering.items);
    *sorted = (struct sbatch_options){0};
}

bool sbatch_options_name_clusters(const struct sbatch_options *sorted)
{
    for (const struct rule *rule = RULES; rule < RULES + COUNT_OF(RULES); rule++)
        if (rule->treatment == AS_CLUSTERS && getenv(rule->variable))
            return true;
    return sorted->names_clusters;
}

/* SBATCH_ARRAY_INX and SBATCH_WAIT would override our own options, so no job sees those. */
bool sbatch_variable_suits(const char *assignment, bool is_gathering)
{
    const size_t length = strcspn(assignment, "=");
    for (const struct rule *rule = RULES; rule < RULES + COUNT_OF(RULES); rule++)
        if (rule->variable && strlen(rule->variable) == length &&
            strncmp(assignment, rule->variable, length) == 0)
            return (rule->treatment == FOR_TASKS || rule->treatment == AS_CLUSTERS) &&
                   !is_gathering;
    return true;
}
