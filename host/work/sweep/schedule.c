/*
 * Runs a sweep's jobs. Jobs that share a histogram form a group (work/sweep/groups.h). Several
 * threads each take one group at a time, so that while one job uses the devices, others are planned
 * or written. A lock file for each group keeps other processes from doing the same work.
 */
#include <stdlib.h>

#include "base/caller.h"
#include "base/machine.h"
#include "base/parallel.h"
#include "system/clock.h"
#include "system/terminal.h"
#include "work/sweep/groups.h"
#include "work/sweep/job.h"
#include "work/sweep/leftovers.h"

enum { MOST_THREADS = 16, RETRY_MILLISECONDS = 100 };

/* The resources of the jobs that are running. */
struct load {
    size_t jobs;
    uint64_t bytes, samples;
};

struct schedule {
    const struct sweep *sweep;
    struct team *team;
    struct groups groups;
    /* The groups that are left to do. A thread replaces one that it has finished by NO_JOB. */
    LIST(size_t) waiting;

    struct mutex mutex; /* guards all that follows */
    struct condition load_fell;
    struct load load;
    uint64_t spare_bytes; /* the memory that jobs which run at once may share */
    bool has_measured, has_noted_change;
    struct sweep_tally tally;
    size_t seen, own_jobs;
    double next_report;
    bool has_ended; /* early, with `error` */
    struct error *error;
};

/* Ending early */

static void end_sweep(struct schedule *schedule, const struct error *error)
{
    mutex_lock(&schedule->mutex);
    if (!schedule->has_ended)
        *schedule->error = *error;
    schedule->has_ended = true;
    mutex_unlock(&schedule->mutex);
}

static bool must_end(struct schedule *schedule)
{
    if (caller_wants_stop()) {
        struct error error;
        error_set(&error, STATUS_STOPPED,
                  "stopped, with the finished jobs saved in %s; the same command resumes",
                  schedule->sweep->folder);
        end_sweep(schedule, &error);
    }
    mutex_lock(&schedule->mutex);
    const bool has_ended = schedule->has_ended;
    mutex_unlock(&schedule->mutex);
    return has_ended;
}

/* Sharing the memory */

/*
 * A job may always run alone. Several may run at once only if they fit in memory, and are short: a
 * signal waits until they have all finished.
 */
static bool has_room(const struct schedule *schedule, struct load more)
{
    return !schedule->load.jobs ||
           (schedule->load.bytes + more.bytes <= schedule->spare_bytes &&
            schedule->load.samples + more.samples <= SAMPLES_WORTH_A_CHECKPOINT);
}

static void wait_for_room(struct schedule *schedule, struct load more)
{
    mutex_lock(&schedule->mutex);
    while (!has_room(schedule, more))
        condition_wait(&schedule->load_fell, &schedule->mutex);
    schedule->load.jobs += more.jobs;
    schedule->load.bytes += more.bytes;
    schedule->load.samples += more.samples;
    mutex_unlock(&schedule->mutex);
}

/* Half of what is free. The rest is for what the estimates miss, such as another compilation. */
static uint64_t spare_memory(const struct sweep *sweep)
{
    const uint64_t cap = sweep->request.memory ? sweep->request.memory : machine_memory() / 10 * 8;
    const uint64_t in_use = machine_memory_in_use();
    return (cap - MIN(cap, in_use)) / 2;
}

/*
 * `spare_bytes` is 0, so that jobs run one at a time, until one has used the devices. Only then is
 * it known how much memory the OpenCL driver takes.
 */
static void give_room_back(struct schedule *schedule, struct load less, bool walked)
{
    mutex_lock(&schedule->mutex);
    schedule->load.jobs -= less.jobs;
    schedule->load.bytes -= less.bytes;
    schedule->load.samples -= less.samples;
    if (walked && !schedule->has_measured) {
        schedule->spare_bytes = spare_memory(schedule->sweep);
        schedule->has_measured = true;
    }
    condition_broadcast(&schedule->load_fell);
    mutex_unlock(&schedule->mutex);
}

/* One job */

static bool is_own(const struct schedule *schedule, size_t job)
{
    const struct shard shard = schedule->sweep->request.shard;
    return job % shard.count == shard.index;
}

/* A record that cannot be read ends the sweep, since its job may well be done. */
static bool needs_doing(struct schedule *schedule, size_t job)
{
    const struct sweep *sweep = schedule->sweep;
    struct error error;
    const enum job_state state =
        job_look_up(sweep->folder, job, sweep_key(sweep, job), NULL, &error);
    if (state == JOB_UNREADABLE) {
        end_sweep(schedule, &error);
        return false;
    }
    mutex_lock(&schedule->mutex);
    if (state == JOB_OUTDATED && !schedule->has_noted_change) {
        inform("%s has results of another scene, or of other options or values; those jobs are "
               "done again, and their old files replaced or deleted",
               sweep->folder);
        schedule->has_noted_change = true;
    }
    mutex_unlock(&schedule->mutex);
    return state != JOB_DONE;
}

static bool render_when_there_is_room(struct schedule *schedule, struct sweep_job *job,
                                      struct error *error)
{
    const struct sweep *sweep = schedule->sweep;
    const struct scene *scene = &job->recipe->scene;
    const struct load load = {1, job_bytes(sweep, scene), scene->samples};
    wait_for_room(schedule, load);
    const double began = machine_clock();
    const bool done = must_end(schedule) ? fail(error, STATUS_STOPPED, "stopped")
                                         : job_render(sweep, job, schedule->team, error);
    json_object_set_new(job->record, "seconds", json_real(machine_clock() - began));
    give_room_back(schedule, load, job->walked);
    return done;
}

static void count_job(struct schedule *schedule, const struct sweep_job *job, bool done)
{
    mutex_lock(&schedule->mutex);
    schedule->tally.rendered += done;
    schedule->tally.failed += !done;
    schedule->tally.walks += job->walked;
    mutex_unlock(&schedule->mutex);
}

/* Any guide is made for the look of the group's first job, whichever job happens to walk. */
static void share_histogram(const struct sweep *sweep, size_t group, struct sweep_job *job,
                            struct recipe *first, struct arena *arena)
{
    struct error ignored;
    job->shared_histogram = group_histogram(sweep, group, &job->recipe->scene, arena);
    if (job->recipe->scene.sampling != SAMPLING_GUIDED || job->number == group)
        return;
    if (job_recipe(sweep, group, first, &ignored))
        job->guided_as = &first->scene;
}

/*
 * Renders one job and writes its record. The old record is deleted first, because its files are
 * about to be replaced. A job with bad input is recorded as failed; any other error returns false
 * and ends the sweep.
 */
static bool do_job(struct schedule *schedule, size_t number, bool shares, struct error *error)
{
    const struct sweep *sweep = schedule->sweep;
    struct arena arena = {0};
    struct recipe recipe, first = {0};
    struct sweep_job job = {number, &recipe,
                            .record = json_pack("{s:s}", "key", sweep_key(sweep, number))};
    const char *record_path = job_record_path(&arena, sweep->folder, number);
    json_t *old = leftovers_record(sweep, number);
    leftovers_delete(sweep, number, old, FILES_OF_OTHER_FORMATS);
    system_delete(record_path);
    bool done = job_recipe(sweep, number, &recipe, error);
    warnings_say_new(&recipe.document.warnings, &sweep->recipe->document.warnings);
    if (done && shares)
        share_histogram(sweep, schedule->groups.first[number], &job, &first, &arena);
    if (done)
        done = render_when_there_is_room(schedule, &job, error);
    if (done)
        leftovers_note_checksums(sweep, number, job.record);
    bool ok = done || error->status == STATUS_INPUT;
    if (ok && !done) {
        inform("job %zu failed: %s", number, error->message);
        json_object_set_new(job.record, "message", json_text(error->message));
        leftovers_delete(sweep, number, old, FILES_TO_REPLACE);
    }
    if (ok) {
        count_job(schedule, &job, done);
        ok = json_save(record_path, json_incref(job.record), error);
    }
    json_decref(job.record);
    json_decref(old);
    recipe_free(&recipe);
    recipe_free(&first);
    arena_free(&arena);
    return ok;
}

static void report_progress(struct schedule *schedule, size_t jobs)
{
    mutex_lock(&schedule->mutex);
    schedule->seen += jobs;
    if (!schedule->sweep->request.quiet && machine_clock() > schedule->next_report) {
        inform("at job %zu of %zu", schedule->seen, schedule->own_jobs);
        schedule->next_report = machine_clock() + (terminal_is_attached() ? 2 : 30);
    }
    mutex_unlock(&schedule->mutex);
}

/* One group */

/* The caller must hold the group's lock. */
static bool do_group(struct schedule *schedule, size_t group, struct error *error)
{
    const size_t *next = schedule->groups.next;
    const bool shares = next[group] != NO_JOB;
    struct arena arena = {0};
    bool ok = true;
    if (shares)
        ok = folder_make(group_folder(schedule->sweep, group, &arena), error);
    for (size_t job = group; ok && job != NO_JOB && !must_end(schedule); job = next[job]) {
        if (is_own(schedule, job) && needs_doing(schedule, job))
            ok = do_job(schedule, job, shares, error);
        report_progress(schedule, is_own(schedule, job));
    }
    if (shares)
        group_tidy(schedule->sweep, &schedule->groups, group);
    arena_free(&arena);
    return ok;
}

/* Whether all of this shard's jobs in the group are done. If so, they are counted as progress. */
static bool skip_if_done(struct schedule *schedule, size_t group)
{
    size_t jobs = 0;
    for (size_t job = group; job != NO_JOB; job = schedule->groups.next[job]) {
        if (is_own(schedule, job) && needs_doing(schedule, job))
            return false;
        jobs += is_own(schedule, job);
    }
    report_progress(schedule, jobs);
    return true;
}

/* Returns false if another process has the group. */
static bool try_group(struct schedule *schedule, size_t group)
{
    struct arena arena = {0};
    struct lock lock = {0};
    struct error error;
    const enum lock_outcome locked =
        lock_take(&lock, job_record_path(&arena, schedule->sweep->folder, group), false, &error);
    const bool ok = locked == LOCK_TAKEN ? do_group(schedule, group, &error) : locked == LOCK_BUSY;
    if (!ok)
        end_sweep(schedule, &error);
    lock_release(&lock);
    arena_free(&arena);
    return locked != LOCK_BUSY;
}

static void take_group(void *context, size_t index, unsigned thread)
{
    struct schedule *schedule = context;
    size_t *group = &schedule->waiting.items[index];
    (void)thread;
    if (must_end(schedule))
        return;
    const bool finished = skip_if_done(schedule, *group) ? true : try_group(schedule, *group);
    if (finished)
        *group = NO_JOB;
}

/* The whole sweep */

static void list_own_groups(struct schedule *schedule)
{
    const size_t jobs = grid_jobs(&schedule->sweep->grid);
    bool *listed = NEW(bool, jobs);
    for (size_t job = 0; job < jobs; job++) {
        const size_t group = schedule->groups.first[job];
        if (!is_own(schedule, job))
            continue;
        if (!listed[group])
            APPEND(schedule->waiting, group);
        listed[group] = true;
        schedule->own_jobs++;
    }
    free(listed);
}

/*
 * Long jobs get one thread. A second would lock a group and then wait for the devices, while
 * another process could have been doing that group.
 */
static unsigned count_threads(const struct sweep *sweep)
{
    const struct scene *scene = &sweep->recipe->scene;
    if (job_needs_checkpoint(sweep, scene))
        return 1;
    const uint64_t short_enough = SAMPLES_WORTH_A_CHECKPOINT / scene->samples;
    const uint64_t small_enough = spare_memory(sweep) / job_bytes(sweep, scene);
    /* Two more than the cores, since some wait for the devices and some for the disk. */
    const unsigned useful = MIN(machine_cores() + 2, MOST_THREADS);
    return (unsigned)CLAMP(MIN(short_enough, small_enough), 1, useful);
}

/*
 * A group that another process has locked is tried again until it is done, in case that process
 * dies.
 */
bool sweep_run(const struct sweep *sweep, struct team *team, struct sweep_tally *tally,
               struct error *error)
{
    struct schedule schedule = {.sweep = sweep,
                                .team = team,
                                .groups = groups_find(sweep),
                                .mutex = MUTEX_INITIALIZER,
                                .load_fell = CONDITION_INITIALIZER,
                                .next_report = machine_clock() + 2,
                                .error = error};
    const unsigned threads = count_threads(sweep);
    list_own_groups(&schedule);
    while (schedule.waiting.count && !schedule.has_ended) {
        size_t kept = 0;
        parallel_for(schedule.waiting.count, threads, take_group, &schedule);
        for (size_t k = 0; k < schedule.waiting.count; k++)
            if (schedule.waiting.items[k] != NO_JOB)
                schedule.waiting.items[kept++] = schedule.waiting.items[k];
        schedule.waiting.count = kept;
        if (kept)
            system_sleep(RETRY_MILLISECONDS / 1e3);
    }
    if (!schedule.has_ended)
        leftovers_delete_surplus(sweep);
    *tally = schedule.tally;
    free(schedule.waiting.items);
    groups_free(&schedule.groups);
    condition_destroy(&schedule.load_fell);
    mutex_destroy(&schedule.mutex);
    return !schedule.has_ended;
}
