/*
 * A job as its owner prepares it. This happens on the owner's thread, where the engine's allocators
 * and parsers may not be used (base/caller.h). So the options are only copied, and a failed
 * allocation is noted and reported by the run.
 */
#pragma once

#include "work/command/products.h"
#include "work/library/chaoswalk.h"

/* An option with its value, or an operand. */
struct job_argument {
    struct job_argument *next;
    enum argument_kind { ARGUMENT_OPTION, ARGUMENT_FILE, ARGUMENT_BYTES } kind;
    char *name;
    char *value; /* of an option, or NULL; or the bytes */
    size_t size;
};

struct callbacks {
    chaoswalk_log_callback *log;
    chaoswalk_progress_callback *progress;
    chaoswalk_cancel_callback *cancel;
    chaoswalk_rows_callback *rows;
    void *log_context, *progress_context, *cancel_context, *rows_context;
};

/* What a run leaves. */
struct job_outcome {
    struct error error;
    char *report;
    struct products products;
    chaoswalk_array results[PRODUCTS];
};

struct chaoswalk_job {
    char *command;
    struct job_argument *arguments, **end_of_arguments;
    unsigned wanted; /* a bit for each product */
    struct callbacks callbacks;
    bool names_unknown_product;
    bool lacks_memory; /* for an argument, or in a run that was abandoned; it cannot run again */
    bool is_abandoned; /* threads of a run may still use the job, so it can never be freed */
    struct job_outcome outcome;
};

void job_forget_outcome(chaoswalk_job *job);

/* It shares the bytes. */
chaoswalk_array public_array(const struct array *array);
