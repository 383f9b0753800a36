#include "work/slurm/sbatch.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "base/child.h"
#include "base/file.h"
#include "work/slurm/allocation.h"

enum { RECEIPT_POLL_MILLISECONDS = 250, LONGEST_RECEIPT = 64 };

/* Runs a command to its end, and returns what it printed. The caller frees that. */
static struct text output_of(const char *const *words)
{
    struct child child;
    struct error ignored;
    if (child_start(&child, words, (const char *const *)system_environment(), &ignored))
        child_finish(&child);
    return child.printed;
}

/* The cluster's MaxArraySize, or 0 if it cannot be found. */
static unsigned long largest_array(void)
{
    struct text settings = output_of((const char *const[]){"scontrol", "show", "config", NULL});
    const char *line = strstr(text_string(&settings), "\nMaxArraySize");
    const char *equals = line ? strchr(line, '=') : NULL;
    const unsigned long size = equals ? strtoul(equals + 1, NULL, 10) : 0;
    text_free(&settings);
    return size;
}

/* Under --parsable, sbatch prints a line NUMBER or NUMBER;CLUSTER. */
static bool is_id_line(const char *line)
{
    const size_t digits = strspn(line, "0123456789");
    return digits > 0 && (line[digits] == '\n' || line[digits] == ';');
}

/* Finds the job's id in what sbatch has printed so far, and adds all other lines to `remarks`. */
static void read_answer(const char *printed, struct job_id *id, struct text *remarks)
{
    for (const char *end; (end = strchr(printed, '\n')); printed = end + 1) {
        if (is_id_line(printed))
            sscanf(printed, "%23[0-9];%63[^\n]", id->number, id->cluster);
        else if (remarks && end > printed)
            text_printf(remarks, "%s%.*s", remarks->length ? "\n" : "", (int)(end - printed),
                        printed);
    }
}

static bool explain_refusal(const struct sbatch_call *call, const char *remarks,
                            struct error *error)
{
    const unsigned long most = strstr(remarks, "job array specification") ? largest_array() : 0;
    if (most && call->tasks > most)
        return fail(error, STATUS_INPUT,
                    "this cluster allows %lu tasks in a job array (its MaxArraySize), and this one "
                    "has %u. Give --shards %lu or fewer; each task then does more of the work",
                    most, call->tasks, most);
    if (strstr(remarks, "MaxSubmit"))
        return fail(error, STATUS_FAILURE,
                    "you may not queue so many jobs, and each task counts as one. Give fewer "
                    "--shards. %s",
                    remarks);
    return fail(error, STATUS_FAILURE, "sbatch did not take the job%s%s", *remarks ? ": " : "",
                remarks);
}

static bool has_receipt(const char *path)
{
    struct text receipt = {0};
    struct error ignored;
    file_read(path, LONGEST_RECEIPT, &receipt, &ignored);
    const bool complete = strchr(text_string(&receipt), '\n') != NULL;
    text_free(&receipt);
    return complete;
}

/* sbatch --wait asks Slurm only every half minute or so, and the receipt usually comes sooner. */
static void await(struct child *sbatch, const char *receipt, struct job_id *id)
{
    while (receipt && child_listen(sbatch, RECEIPT_POLL_MILLISECONDS)) {
        read_answer(text_string(&sbatch->printed), id, NULL);
        if (*id->number && has_receipt(receipt)) {
            child_stop(sbatch);
            return;
        }
    }
    child_finish(sbatch);
}

static bool start_sbatch(struct child *sbatch, const struct sbatch_call *call, struct error *error)
{
    word_list words = {0}, environment = {0};
    APPEND(words, "sbatch");
    APPEND(words, "--parsable");
    if (call->receipt)
        APPEND(words, "--wait");
    for (size_t k = 0; k < call->arguments.count; k++)
        APPEND(words, call->arguments.items[k]);
    APPEND(words, NULL);
    for (char **variable = system_environment(); *variable; variable++)
        if (sbatch_variable_suits(*variable, call->is_gathering) && !allocation_sets(*variable))
            APPEND(environment, *variable);
    APPEND(environment, NULL);
    const bool started = child_start(sbatch, words.items, environment.items, error);
    free((void *)words.items);
    free((void *)environment.items);
    return started;
}

bool sbatch_submit(const struct sbatch_call *call, struct job_id *id, struct error *error)
{
    struct child sbatch;
    struct text remarks = {0};
    struct error cause;
    if (!start_sbatch(&sbatch, call, &cause))
        return fail(error, STATUS_FAILURE,
                    "%s. Is this a Slurm login node? --dry-run prints the scripts", cause.message);
    await(&sbatch, call->receipt, id);
    read_answer(text_string(&sbatch.printed), id, &remarks);
    const bool taken = *id->number != '\0';
    if (!taken)
        explain_refusal(call, text_string(&remarks), error);
    else if (remarks.length)
        inform("%s", remarks.data);
    text_free(&remarks);
    text_free(&sbatch.printed);
    return taken;
}

void sbatch_cancel(const struct job_id *id)
{
    struct text printed = output_of((const char *const[]){
        "scancel", id->number, *id->cluster ? "--clusters" : NULL, id->cluster, NULL});
    if (printed.length)
        inform("%s", trim(printed.data));
    text_free(&printed);
}
