/* Runs a job: builds the command's arguments, calls it, and presents its products as arrays. */
#include <stdlib.h>
#include <string.h>

#include "work/command/command.h"
#include "work/library/session.h"
#include "work/library/worker.h"

enum { KEEPS_RESULTS = RENDER | DEVELOP | MERGE };

struct run {
    chaoswalk_job *job;
    chaoswalk_session *session;
    struct arguments arguments;
    struct memory_files memory_files;
    struct worker worker;
};

static void remove_option(struct arguments *arguments, const struct option *option)
{
    size_t kept = 0;
    for (size_t k = 0; k < arguments->options.count; k++)
        if (arguments->options.items[k].option != option)
            arguments->options.items[kept++] = arguments->options.items[k];
    arguments->options.count = kept;
}

static bool add_option(struct arguments *arguments, const struct job_argument *given,
                       struct error *error)
{
    const struct option *option = arguments_find_option(arguments, given->name, error);
    if (!option)
        return false;
    if (option_is_for_slurm(option))
        return fail(error, STATUS_INPUT,
                    "--%s is only for the program, which is what Slurm's tasks run", option->name);
    /* A switch that is no key of the scene is either present or absent, so "false" removes it. */
    if (option->value || option->section || !given->value)
        return arguments_add(arguments, option, given->value, error);
    if (strcmp(given->value, "false") == 0) {
        remove_option(arguments, option);
        return true;
    }
    return arguments_add(arguments, option, strcmp(given->value, "true") == 0 ? NULL : given->value,
                         error);
}

static bool shares_its_name(const chaoswalk_job *job, const struct job_argument *operand)
{
    for (const struct job_argument *other = job->arguments; other; other = other->next)
        if (other != operand && other->kind != ARGUMENT_OPTION &&
            strcmp(other->name, operand->name) == 0)
            return true;
    return false;
}

static bool read_arguments(struct run *run, struct error *error)
{
    struct arguments *arguments = &run->arguments;
    size_t count = 0;
    for (const struct job_argument *given = run->job->arguments; given; given = given->next)
        count++;
    struct memory_file *inputs = ARENA_NEW(arguments->arena, struct memory_file, count);
    run->memory_files.inputs = inputs;
    for (const struct job_argument *given = run->job->arguments; given; given = given->next) {
        if (given->kind == ARGUMENT_OPTION) {
            if (!add_option(arguments, given, error))
                return false;
            continue;
        }
        if (given->kind == ARGUMENT_BYTES && shares_its_name(run->job, given))
            return fail(error, STATUS_INPUT, "two operands are named %s", given->name);
        if (given->kind == ARGUMENT_BYTES)
            inputs[run->memory_files.input_count++] =
                (struct memory_file){given->name, given->value, given->size};
        APPEND(arguments->operands, given->name);
    }
    return arguments_check_operands(arguments, error);
}

static bool check_command(const chaoswalk_job *job, const struct command *command,
                          struct error *error)
{
    if (!command->run)
        return fail(error, STATUS_INPUT, "only the program has the command %s", command->name);
    if (job->names_unknown_product)
        return fail(error, STATUS_INPUT,
                    "this version of the library does not know a product that the job is to keep");
    if (job->wanted && !(command->bit & (unsigned)KEEPS_RESULTS))
        return fail(error, STATUS_INPUT, "%s keeps no result but its report", command->name);
    return command->bit & USES_DEVICES ? session_check_process(error) : true;
}

static bool call_command(struct run *run, struct team *team, struct error *error)
{
    struct job_outcome *outcome = &run->job->outcome;
    const struct resources resources = {.team = team, .products = &outcome->products};
    json_t *report = NULL;
    const bool ok = run->arguments.command->run(&run->arguments, &resources, &report, error);
    if (report)
        outcome->report = allocated(json_dumps(report, 0));
    json_decref(report);
    return ok;
}

static bool call_with_team(struct run *run, struct error *error)
{
    struct team model;
    if (!argument_team(&run->arguments, &model, error))
        return false;
    struct shared_team *shared = session_borrow(run->session, &model);
    run->worker.interruption = &shared->is_lost;
    bool ok = call_command(run, &shared->team, error);
    run->worker.interruption = NULL;
    if (!ok && error->status == STATUS_STOPPED && shared->is_lost)
        ok = fail(error, STATUS_NO_MEMORY, "another job on the same devices ran out of memory");
    session_give_back(run->session, shared, !ok && error->status == STATUS_DEVICE);
    return ok;
}

static bool do_command(struct run *run, struct error *error)
{
    if (caller_cancels())
        return fail_cancelled(error);
    const struct command *command = command_find(run->job->command, error);
    if (!command || !check_command(run->job, command, error))
        return false;
    arguments_init(&run->arguments, command);
    bool ok = read_arguments(run, error);
    if (ok)
        ok = command->bit & USES_DEVICES ? call_with_team(run, error)
                                         : call_command(run, NULL, error);
    arguments_free(&run->arguments);
    return ok;
}

/* The values are at the end of the .npy, and its header names their type. */
static chaoswalk_array array_of_counts(const struct products *products)
{
    const struct memory_file *file = &products->files[PRODUCT_COUNTS];
    const size_t size = sizeof(uint64_t) * products->count_rows * products->count_columns,
                 header = file->length - size;
    const chaoswalk_type type =
        memmem(file->bytes, header, "f8'", 3) ? CHAOSWALK_FLOAT64 : CHAOSWALK_UINT64;
    return (chaoswalk_array){file->bytes + header,    size, type, products->count_rows,
                             products->count_columns, 1};
}

static chaoswalk_array array_of_pixels(const struct pixels *pixels)
{
    const chaoswalk_type type = pixels->depth == 32   ? CHAOSWALK_FLOAT32
                                : pixels->depth == 16 ? CHAOSWALK_UINT16
                                                      : CHAOSWALK_UINT8;
    return (chaoswalk_array){pixels->samples->bytes, pixels->samples->length, type,
                             pixels->height,         pixels->width,           pixels->channels};
}

static chaoswalk_array array_of(const struct products *products, enum product product)
{
    const struct memory_file *file = &products->files[product];
    if (file->length == 0)
        return (chaoswalk_array){0};
    if (product == PRODUCT_COUNTS)
        return array_of_counts(products);
    if (product == PRODUCT_PICTURE)
        return array_of_pixels(&products->picture);
    if (product == PRODUCT_PIXELS)
        return array_of_pixels(&products->pixels);
    const size_t size = file->length - (product == PRODUCT_SCENE); /* without its NUL */
    return (chaoswalk_array){file->bytes, size, CHAOSWALK_BYTES, 1, size, 1};
}

/* On the worker's thread. */
static void do_job(void *argument)
{
    struct run *run = argument;
    struct job_outcome *outcome = &run->job->outcome;
    struct error error = {STATUS_FAILURE, "failed"};
    products_init(&outcome->products, run->job->wanted);
    run->memory_files =
        (struct memory_files){.outputs = outcome->products.files, .output_count = PRODUCTS};
    if (do_command(run, &error)) {
        outcome->error = (struct error){STATUS_DONE};
    } else {
        outcome->error = error;
        products_free(&outcome->products);
    }
    for (enum product product = 0; product < PRODUCTS; product++)
        outcome->results[product] = array_of(&outcome->products, product);
}

/*
 * After a failed allocation the job may hold its team's turn for ever. Marking the team as lost
 * ends the other jobs that wait for it.
 */
static void abandon(struct run *run)
{
    atomic_bool *team_is_lost = run->worker.interruption;
    if (team_is_lost)
        *team_is_lost = true;
    run->job->is_abandoned = run->job->lacks_memory = true;
}

static chaoswalk_status run_in_session(chaoswalk_job *job, chaoswalk_session *session)
{
    struct run *run = session ? malloc(sizeof *run) : NULL;
    /* The worker replaces this, if it starts. */
    error_set(&job->outcome.error, STATUS_NO_MEMORY,
              "there is no memory or thread to start the job");
    if (!run)
        return CHAOSWALK_NO_MEMORY;
    *run =
        (struct run){.job = job,
                     .session = session,
                     .worker = {do_job, run, &run->memory_files, .mutex = PTHREAD_MUTEX_INITIALIZER,
                                .changed = PTHREAD_COND_INITIALIZER}};
    if (worker_run(&run->worker, &job->callbacks) == WORKER_ABANDONED) {
        abandon(run);
        return CHAOSWALK_NO_MEMORY;
    }
    free(run);
    return (chaoswalk_status)job->outcome.error.status;
}

chaoswalk_status chaoswalk_job_run(chaoswalk_job *job, chaoswalk_session *session)
{
    if (!job || job->lacks_memory)
        return CHAOSWALK_NO_MEMORY;
    job_forget_outcome(job);
    if (session)
        return run_in_session(job, session);
    chaoswalk_session *own = chaoswalk_session_new();
    const chaoswalk_status status = run_in_session(job, own);
    chaoswalk_session_free(own);
    return status;
}
