#include "work/library/job.h"

#include <stdlib.h>
#include <string.h>

#include "base/version.h"

#define SAME(public, ours)                                                                         \
    _Static_assert((int)(public) == (int)(ours), #public " must equal " #ours)
SAME(CHAOSWALK_HISTOGRAM, PRODUCT_HISTOGRAM);
SAME(CHAOSWALK_COUNTS, PRODUCT_COUNTS);
SAME(CHAOSWALK_PICTURE, PRODUCT_PICTURE);
SAME(CHAOSWALK_PREVIEW, PRODUCT_PREVIEW);
SAME(CHAOSWALK_SCENE, PRODUCT_SCENE);
SAME(CHAOSWALK_PIXELS, PRODUCT_PIXELS);
SAME(CHAOSWALK_BYTES, ELEMENT_BYTE);
SAME(CHAOSWALK_UINT8, ELEMENT_U8);
SAME(CHAOSWALK_UINT16, ELEMENT_U16);
SAME(CHAOSWALK_UINT64, ELEMENT_U64);
SAME(CHAOSWALK_FLOAT32, ELEMENT_F32);
SAME(CHAOSWALK_FLOAT64, ELEMENT_F64);
SAME(CHAOSWALK_FAILED, STATUS_FAILURE);
SAME(CHAOSWALK_BAD_INPUT, STATUS_INPUT);
SAME(CHAOSWALK_NO_DEVICE, STATUS_DEVICE);
SAME(CHAOSWALK_NO_MEMORY, STATUS_NO_MEMORY);
SAME(CHAOSWALK_CANCELLED, STATUS_STOPPED);

const char *chaoswalk_version(void)
{
    return CHAOSWALK_VERSION;
}

static bool is_sound(const chaoswalk_job *job)
{
    return job && !job->lacks_memory;
}

chaoswalk_job *chaoswalk_job_new(const char *command)
{
    chaoswalk_job *job = calloc(1, sizeof *job);
    if (!job)
        return NULL;
    job->command = strdup(command ? command : "");
    job->lacks_memory = !job->command;
    job->end_of_arguments = &job->arguments;
    return job;
}

void job_forget_outcome(chaoswalk_job *job)
{
    free(job->outcome.report);
    products_free(&job->outcome.products);
    memset(&job->outcome, 0, sizeof job->outcome);
}

void chaoswalk_job_free(chaoswalk_job *job)
{
    if (!job || job->is_abandoned)
        return;
    while (job->arguments) {
        struct job_argument *given = job->arguments;
        job->arguments = given->next;
        free(given->name);
        free(given->value);
        free(given);
    }
    job_forget_outcome(job);
    free(job->command);
    free(job);
}

/* The copy of `value` gets a NUL after it. */
static void add_argument(chaoswalk_job *job, enum argument_kind kind, const char *name,
                         const void *value, size_t size)
{
    if (!is_sound(job))
        return;
    struct job_argument *given = malloc(sizeof *given);
    if (!given) {
        job->lacks_memory = true;
        return;
    }
    *given = (struct job_argument){.kind = kind,
                                   .name = strdup(name ? name : ""),
                                   .value = value && size < SIZE_MAX ? malloc(size + 1) : NULL,
                                   .size = size};
    *job->end_of_arguments = given;
    job->end_of_arguments = &given->next;
    job->lacks_memory = !given->name || (value && !given->value);
    if (value && given->value) {
        memcpy(given->value, value, size);
        given->value[size] = '\0';
    }
}

void chaoswalk_job_set(chaoswalk_job *job, const char *option, const char *value)
{
    add_argument(job, ARGUMENT_OPTION, option, value, value ? strlen(value) : 0);
}

void chaoswalk_job_add_file(chaoswalk_job *job, const char *path)
{
    add_argument(job, ARGUMENT_FILE, path, NULL, 0);
}

void chaoswalk_job_add_bytes(chaoswalk_job *job, const char *name, const void *bytes, size_t size)
{
    add_argument(job, ARGUMENT_BYTES, name, bytes ? bytes : "", bytes ? size : 0);
}

static bool is_known(chaoswalk_product product)
{
    return (unsigned)product < PRODUCTS;
}

void chaoswalk_job_keep(chaoswalk_job *job, chaoswalk_product product)
{
    if (is_sound(job) && is_known(product))
        job->wanted |= 1U << product;
    else if (is_sound(job))
        job->names_unknown_product = true;
}

void chaoswalk_job_on_log(chaoswalk_job *job, chaoswalk_log_callback *callback, void *context)
{
    if (!job)
        return;
    job->callbacks.log = callback;
    job->callbacks.log_context = context;
}

void chaoswalk_job_on_progress(chaoswalk_job *job, chaoswalk_progress_callback *callback,
                               void *context)
{
    if (!job)
        return;
    job->callbacks.progress = callback;
    job->callbacks.progress_context = context;
}

void chaoswalk_job_on_cancel(chaoswalk_job *job, chaoswalk_cancel_callback *callback, void *context)
{
    if (!job)
        return;
    job->callbacks.cancel = callback;
    job->callbacks.cancel_context = context;
}

void chaoswalk_job_on_rows(chaoswalk_job *job, chaoswalk_rows_callback *callback, void *context)
{
    if (!job)
        return;
    job->callbacks.rows = callback;
    job->callbacks.rows_context = context;
}

const char *chaoswalk_job_error(const chaoswalk_job *job)
{
    return is_sound(job) ? job->outcome.error.message : "out of memory; no file was harmed";
}

int chaoswalk_job_errno(const chaoswalk_job *job)
{
    return is_sound(job) ? job->outcome.error.cause : 0;
}

const char *chaoswalk_job_error_path(const chaoswalk_job *job)
{
    return is_sound(job) && *job->outcome.error.path ? job->outcome.error.path : NULL;
}

const char *chaoswalk_job_report(const chaoswalk_job *job)
{
    return is_sound(job) ? job->outcome.report : NULL;
}

chaoswalk_array public_array(const struct array *array)
{
    const struct array_shape shape = array->shape.element == ELEMENT_BYTE
                                         ? (struct array_shape){ELEMENT_BYTE, 1, array->length, 1}
                                         : array->shape;
    return (chaoswalk_array){array->bytes, array->length, (chaoswalk_type)shape.element,
                             shape.rows,   shape.columns, shape.channels};
}

const chaoswalk_array *chaoswalk_job_result(const chaoswalk_job *job, chaoswalk_product product)
{
    if (!is_sound(job) || !is_known(product) || !job->outcome.results[product].size)
        return NULL;
    return &job->outcome.results[product];
}
