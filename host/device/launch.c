/* The engine's launches: cutting jobs, sending them, and waiting for them. */
#include <inttypes.h>

#include "base/machine.h"
#include "device/engine.h"

enum { CPU_JOBS_A_UNIT = 48 }; /* so that the cores end a launch nearly together */

/*
 * The list of carries must be fetched before it fills. The worst case is a uniform measure, whose
 * sums all overflow at about the same time; there is then a carry for every 2400 samples. This many
 * samples fill at most an eighth of the list at that rate. Weighted hits add more, up to
 * MOST_MEAN_WEIGHT on average, but their weights differ, so their sums do not overflow together.
 */
#define SAMPLES_BETWEEN_FETCHES (2 * (uint64_t)MOST_LAUNCH_SAMPLES)

static bool succeeded(struct engine *engine, cl_int status, const char *action, struct error *error)
{
    /* NVIDIA's driver gives the second both for a full card and for one that was reset. */
    if (status == CL_MEM_OBJECT_ALLOCATION_FAILURE || status == CL_OUT_OF_RESOURCES)
        engine->lacks_memory = true;
    return opencl_succeeded(status, &engine->device->info, action, error);
}

/*
 * A job's crews are a multiple of this. A job of the very longest walks has fewer than are sorted.
 */
static uint64_t crews_at_once(const struct engine *engine)
{
    return engine->design.walk == WALK_SORTED ? MIN(SORTED_CREWS, engine->data.most_crews) : 1;
}

/*
 * The size of the jobs in a launch of so many samples. The portable kernel's job fills a
 * work-group, and the CPU's is a small share of a core's work.
 */
static uint32_t crews_of_a_job(const struct engine *engine, uint64_t samples)
{
    const uint64_t jobs = (uint64_t)engine->device->info.units * CPU_JOBS_A_UNIT;
    const uint64_t batch = design_is_guided(&engine->design) ? 1 : engine->device->tuning.batch;
    const uint64_t crews = engine_is_portable(engine)
                               ? engine->group_size * batch / engine->data.crew
                               : samples / (jobs * kernel_crew_samples(&engine->data));
    const uint64_t step = crews_at_once(engine);
    return (uint32_t)(MAX(MIN(crews, engine->data.most_crews) / step, 1) * step);
}

/*
 * A CPU starts with a job for each core. Any other device may have a watchdog and be slower than it
 * claims, so it starts with one work-group.
 */
uint64_t engine_least_samples(const struct engine *engine)
{
    const struct device_info *info = &engine->device->info;
    const uint64_t jobs = info->runs_native_code ? info->units : 1;
    return jobs * crews_of_a_job(engine, 0) * kernel_crew_samples(&engine->data);
}

/* Rounded up to the same number of crews for each core, so that all end a launch together. */
uint64_t engine_bucket_samples(const struct engine *engine)
{
    const uint64_t crew_each = kernel_crew_samples(&engine->data) * engine->device->info.units;
    const uint64_t step = crews_at_once(engine) * crew_each;
    const uint64_t least = design_is_guided(&engine->design) ? crew_each : 8 * crew_each;
    return DIVIDE_UP(MAX(engine->device->tuning.bucket_samples, least), step) * step;
}

uint64_t engine_take(struct engine *engine, struct work *work)
{
    struct launch *launch = &engine->launches[engine->next_launch];
    const uint64_t wanted = engine->design.splat == SPLAT_BUCKETS
                                ? MIN(engine->pace.samples, engine_bucket_samples(engine))
                                : engine->pace.samples;
    const uint32_t crews = crews_of_a_job(engine, MIN(wanted, work->samples));
    launch->jobs.count = launch->samples = 0;
    while (launch->samples < wanted && launch->jobs.count < MOST_JOBS) {
        struct job job;
        const uint64_t samples = work_take(work, crews, &job);
        if (!samples)
            break;
        APPEND(launch->jobs, job);
        launch->samples += samples;
    }
    return launch->samples;
}

/* In the order of WALK_ARGUMENTS in kernels/jobs.cl, and then those of the splatter. */
static cl_int set_arguments(const struct engine *engine, cl_kernel kernel,
                            const struct launch *launch)
{
    enum { COMMON = 10, MOST_OF_A_SPLATTER = 4 };
    const struct sums *sums = &engine->sums;
    const struct buckets *buckets = &engine->buckets;
    const cl_uint job_count = (cl_uint)launch->jobs.count, columns = engine->data.columns;
    struct kernel_argument list[COMMON + MOST_PARTS + MOST_OF_A_SPLATTER] = {
        VALUE_ARGUMENT(engine->data.setup),
        BUFFER_ARGUMENT(engine->tables),
        BUFFER_ARGUMENT(engine->numbers),
        BUFFER_ARGUMENT(launch->job_buffer),
        VALUE_ARGUMENT(job_count),
        BUFFER_ARGUMENT(engine->totals),
        BUFFER_ARGUMENT(sums->carries),
        BUFFER_ARGUMENT(engine->directory),
        VALUE_ARGUMENT(columns),
        VALUE_ARGUMENT(sums->part_bits),
    };
    size_t count = COMMON;
    /* A short band leaves some parts out, and never reads them. */
    for (unsigned k = 0; k < sums->part_count; k++)
        list[count++] = BUFFER_ARGUMENT(sums->parts[sums->parts[k].memory ? k : 0]);
    if (engine_is_portable(engine))
        list[count++] = BUFFER_ARGUMENT(launch->group_buffer);
    if (engine->design.splat == SPLAT_BUCKETS) {
        list[count++] = BUFFER_ARGUMENT(buckets->entries);
        list[count++] = BUFFER_ARGUMENT(buckets->links);
        list[count++] = BUFFER_ARGUMENT(buckets->heads);
        list[count++] = VALUE_ARGUMENT(buckets->segment_bits);
    }
    return kernel_set_arguments(kernel, list, count);
}

static bool enqueue(struct engine *engine, cl_kernel kernel, const struct launch *launch,
                    cl_event *done, struct error *error)
{
    const size_t groups =
        engine_is_portable(engine) ? launch->groups.count - 1 : engine_cpu_groups(engine);
    const size_t items = groups * engine->group_size;
    if (!succeeded(engine, set_arguments(engine, kernel, launch), "set the kernel's arguments",
                   error))
        return false;
    return succeeded(engine,
                     clEnqueueNDRangeKernel(engine->device->queue, kernel, 1, NULL, &items,
                                            &engine->group_size, 0, NULL, done),
                     "launch the kernel", error);
}

static bool send_jobs(const struct engine *engine, struct launch *launch, struct error *error)
{
    if (engine_is_portable(engine)) {
        const struct group_shape shape = {crews_of_a_job(engine, 0), engine->design.patched};
        groups_pack(&launch->jobs, &launch->groups, &engine->data, shape);
        if (!buffer_send(&launch->group_buffer, engine->device, launch->groups.items,
                         launch->groups.count * sizeof *launch->groups.items, error))
            return false;
    }
    return buffer_send(&launch->job_buffer, engine->device, launch->jobs.items,
                       launch->jobs.count * sizeof *launch->jobs.items, error);
}

/* Clears four words of the totals. */
static bool clear_counters(struct engine *engine, size_t first, struct error *error)
{
    return buffer_zero(&engine->totals, engine->device, first * sizeof(cl_uint),
                       4 * sizeof(cl_uint), error);
}

/* In nanoseconds of the device's clock; 0 if the driver does not say. */
static uint64_t time_of(cl_event event, cl_profiling_info what)
{
    cl_ulong time = 0;
    return clGetEventProfilingInfo(event, what, sizeof time, &time, NULL) == CL_SUCCESS ? time : 0;
}

/*
 * How long a finished launch had the device. The host's clock gives bounds: the launch cannot have
 * begun before it was sent, and is taken to have begun by the time that the one before was seen to
 * end. The device's clock only chooses between those, since some do not count nanoseconds.
 */
static double seconds_of(struct engine *engine, const struct launch *launch)
{
    const uint64_t queued = time_of(launch->done, CL_PROFILING_COMMAND_QUEUED),
                   start = MAX(queued, engine->last_end),
                   end = time_of(launch->done, CL_PROFILING_COMMAND_END);
    const double by_device = queued && end > start ? (double)(end - start) * 1e-9 : 0;
    const double now = machine_clock(), least = now - fmax(launch->began, engine->last_done);
    engine->last_end = end;
    engine->last_done = now;
    return CLAMP(by_device, least, now - launch->began);
}

static bool await_launch(struct engine *engine, struct launch *launch, struct error *error)
{
    if (!launch->done)
        return true;
    const bool ok =
        succeeded(engine, device_await(engine->device, launch->done), "run the kernel", error);
    if (ok)
        pace_learn(&engine->pace, launch->samples, seconds_of(engine, launch));
    clReleaseEvent(launch->done);
    launch->done = NULL;
    return ok;
}

/* Waits for all launches, and takes over the carries that they noted. */
static bool await_all(struct engine *engine, uint32_t totals[TOTALS_WORDS], struct error *error)
{
    for (unsigned k = 0; k < LAUNCHES_IN_FLIGHT; k++)
        if (!await_launch(engine, &engine->launches[(engine->next_launch + k) % LAUNCHES_IN_FLIGHT],
                          error))
            return false;
    if (!buffer_read(&engine->totals, engine->device, 0, TOTALS_WORDS * sizeof *totals, totals,
                     error))
        return false;
    engine->carries_fetched = engine->submitted;
    if (!totals[CARRY_COUNT])
        return true;
    if (!sums_fetch_carries(&engine->sums, totals[CARRY_COUNT], error))
        return false;
    return clear_counters(engine, CARRY_COUNT, error);
}

bool engine_submit(struct engine *engine, struct error *error)
{
    struct launch *launch = &engine->launches[engine->next_launch];
    uint32_t totals[TOTALS_WORDS];
    if (!send_jobs(engine, launch, error))
        return false;
    if (!clear_counters(engine, NEXT_JOB, error))
        return false;
    const uint64_t unfetched = engine->submitted - engine->carries_fetched + launch->samples;
    if (unfetched > SAMPLES_BETWEEN_FETCHES && !await_all(engine, totals, error))
        return false;
    engine->next_launch = (engine->next_launch + 1) % LAUNCHES_IN_FLIGHT;
    engine->submitted += launch->samples;
    engine->sums.are_zero = engine->sums.are_zero && !launch->samples;
    launch->began = machine_clock();
    if (!enqueue(engine, engine->walk, launch, engine->empty_buckets ? NULL : &launch->done, error))
        return false;
    if (engine->empty_buckets &&
        !enqueue(engine, engine->empty_buckets, launch, &launch->done, error))
        return false;
    return succeeded(engine, clFlush(engine->device->queue), "launch the kernel", error);
}

bool engine_await_room(struct engine *engine, struct error *error)
{
    return await_launch(engine, &engine->launches[engine->next_launch], error);
}

bool engine_finish(struct engine *engine, uint64_t tallies[TALLIES], struct error *error)
{
    uint32_t totals[TOTALS_WORDS];
    if (!await_all(engine, totals, error))
        return false;
    for (size_t k = 0; k < TALLIES; k++)
        tallies[k] = (uint64_t)totals[2 * k + 1] << 32 | totals[2 * k];
    if (tallies[TALLY_SAMPLES] != engine->submitted)
        return fail(error, STATUS_DEVICE,
                    "%s: the device made %" PRIu64 " samples where %" PRIu64
                    " were asked for; `chaoswalk devices --test` checks it",
                    engine->device->info.name, tallies[TALLY_SAMPLES], engine->submitted);
    return true;
}

bool engine_walk_jobs(struct engine *engine, const struct job *jobs, size_t count, uint64_t samples,
                      uint64_t tallies[TALLIES], struct error *error)
{
    struct launch *launch = &engine->launches[engine->next_launch];
    launch->jobs.count = 0;
    launch->samples = samples;
    for (size_t k = 0; k < count; k++)
        APPEND(launch->jobs, jobs[k]);
    return engine_submit(engine, error) && engine_finish(engine, tallies, error);
}

void engine_abandon_launches(struct engine *engine)
{
    clFinish(engine->device->queue);
    for (unsigned k = 0; k < LAUNCHES_IN_FLIGHT; k++) {
        if (engine->launches[k].done)
            clReleaseEvent(engine->launches[k].done);
        engine->launches[k].done = NULL;
    }
}
