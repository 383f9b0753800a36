/* Runs a job: builds the command's arguments, calls it, and presents its products as arrays. */
#include <stdlib.h>
#include <string.h>

#include "work/command/command.h"
#include "work/library/session.h"
#include "work/library/worker.h"

enum { KEEPS_RESULTS = RENDER | DEVELOP | MERGE };

/* One call of `chaoswalk_job_run`. */
struct call {
    chaoswalk_job *job;
    chaoswalk_session *session;
    struct arguments arguments;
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
    if (option->traits & FOR_SLURM)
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

static bool read_arguments(struct call *call, struct error *error)
{
    struct arguments *arguments = &call->arguments;
    for (const struct job_argument *given = call->job->arguments; given; given = given->next) {
        if (given->kind == ARGUMENT_OPTION) {
            if (!add_option(arguments, given, error))
                return false;
            continue;
        }
        if (given->kind == ARGUMENT_BYTES && shares_its_name(call->job, given))
            return fail(error, STATUS_INPUT, "two operands are named %s", given->name);
        if (given->kind == ARGUMENT_BYTES)
            APPEND(arguments->inputs, (struct input){given->name, given->value, given->size});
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
    if ((job->wanted || job->callbacks.rows) && !(command->bit & (unsigned)KEEPS_RESULTS))
        return fail(error, STATUS_INPUT, "%s keeps no result but its report", command->name);
    return command->bit & USES_DEVICES ? session_check_process(error) : true;
}

static bool call_command(struct call *call, struct team *team, struct error *error)
{
    struct job_outcome *outcome = &call->job->outcome;
    const struct resources resources = {.team = team, .products = &outcome->products};
    json_t *report = NULL;
    const bool ok = call->arguments.command->run(&call->arguments, &resources, &report, error);
    if (report)
        outcome->report = allocated(json_dumps(report, 0));
    json_decref(report);
    return ok;
}

static bool call_with_team(struct call *call, struct error *error)
{
    struct team model;
    if (!argument_team(&call->arguments, &model, error))
        return false;
    struct shared_team *shared = session_borrow(call->session, &model);
    call->worker.interruption = &shared->is_lost;
    bool ok = call_command(call, &shared->team, error);
    call->worker.interruption = NULL;
    if (!ok && error->status == STATUS_STOPPED && shared->is_lost)
        ok = fail(error, STATUS_NO_MEMORY, "another job on the same devices ran out of memory");
    session_give_back(call->session, shared, !ok && error->status == STATUS_DEVICE);
    return ok;
}

static bool do_command(struct call *call, struct error *error)
{
    if (caller_cancels())
        return fail_cancelled(error);
    const struct command *command = command_find(call->job->command, error);
    if (!command || !check_command(call->job, command, error))
        return false;
    arguments_init(&call->arguments, command);
    bool ok = read_arguments(call, error);
    if (ok)
        ok = command->bit & USES_DEVICES ? call_with_team(call, error)
                                         : call_command(call, NULL, error);
    arguments_free(&call->arguments);
    return ok;
}

/* On the worker's thread. */
static void do_job(void *argument)
{
    struct call *call = argument;
    struct job_outcome *outcome = &call->job->outcome;
    struct error error = {STATUS_FAILURE, "failed"};
    outcome->products.wanted = call->job->wanted;
    if (call->job->callbacks.rows)
        outcome->products.rows = (struct row_receiver){worker_post_rows, &call->worker};
    if (do_command(call, &error)) {
        outcome->error = (struct error){STATUS_DONE};
    } else {
        outcome->error = error;
        products_free(&outcome->products);
    }
    for (enum product product = 0; product < PRODUCTS; product++)
        outcome->results[product] = public_array(&outcome->products.arrays[product]);
}

/*
 * After a failed allocation the job may hold its team's turn for ever. Marking the team as lost
 * ends the other jobs that wait for it.
 */
static void abandon(struct call *call)
{
    atomic_bool *team_is_lost = call->worker.interruption;
    if (team_is_lost)
        *team_is_lost = true;
    call->job->is_abandoned = call->job->lacks_memory = true;
}

static chaoswalk_status run_in_session(chaoswalk_job *job, chaoswalk_session *session)
{
    struct call *call = session ? malloc(sizeof *call) : NULL;
    /* The worker replaces this, if it starts. */
    error_set(&job->outcome.error, STATUS_NO_MEMORY,
              "there is no memory or thread to start the job");
    if (!call)
        return CHAOSWALK_NO_MEMORY;
    *call = (struct call){
        .job = job,
        .session = session,
        .worker = {do_job, call, .mutex = MUTEX_INITIALIZER, .changed = CONDITION_INITIALIZER}};
    if (worker_run(&call->worker, &job->callbacks) == WORKER_ABANDONED) {
        abandon(call);
        return CHAOSWALK_NO_MEMORY;
    }
    free(call);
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
