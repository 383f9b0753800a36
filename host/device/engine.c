#include "device/engine.h"

#include <inttypes.h>
#include <stdlib.h>

#include "base/alias.h"
#include "base/machine.h"
#include "device/source.h"

enum {
    MOST_JOBS = 16384,
    CPU_GROUPS_A_UNIT = 4,    /* spare ones, in case the driver gives several to one core */
    CPU_JOBS_A_UNIT = 48,     /* so that the cores end a launch nearly together */
    STRETCH_BYTES = 128 << 10 /* of the band, for each bucket, unless that takes too many */
};

/* Well within the two seconds after which a display's watchdog resets the GPU. */
#define LAUNCH_SECONDS 0.1

static bool succeeded(const struct engine *engine, cl_int status, const char *action,
                      struct error *error)
{
    return opencl_succeeded(status, &engine->device->info, action, error);
}

static bool is_portable(const struct engine *engine)
{
    return engine->choice.kind == KERNEL_PORTABLE;
}

/* With the very longest walks, a job cannot hold a whole squad. */
static uint64_t crews_at_once(const struct engine *engine)
{
    return engine->design.walk == WALK_SORTED ? MIN(SQUAD_CREWS, work_most_crews(engine->plan)) : 1;
}

/* As many for each core, so that they end a launch together. */
static uint64_t bucket_samples(const struct engine *engine)
{
    const uint64_t crew_each = plan_crew_samples(engine->plan) * engine->device->info.units;
    const uint64_t step = crews_at_once(engine) * crew_each;
    return DIVIDE_UP(MAX(engine->device->tuning.bucket_samples, 8 * crew_each), step) * step;
}

/* Each core may leave a chunk of each bucket partly filled, and a launch may overshoot by a job. */
static size_t bucket_chunks(const struct engine *engine)
{
    const size_t groups = (size_t)engine->device->info.units * CPU_GROUPS_A_UNIT;
    return engine->design.splat == SPLAT_BUCKETS
               ? (bucket_samples(engine) + (1 << JOB_BITS)) / CHUNK + groups * MOST_BUCKETS + 1
               : 0;
}

uint64_t engine_scratch_bytes(const struct engine *engine)
{
    return bucket_chunks(engine) * (CHUNK + 2) * sizeof(uint32_t) +
           sizeof(struct job) * MOST_JOBS * 2 * LAUNCHES_IN_FLIGHT;
}

uint64_t engine_most_tiles(const struct engine *engine)
{
    const struct device_info *info = &engine->device->info;
    /* A cell's number has 32 bits, even in a window whose rows are padded to twice their length. */
    return MIN(MIN(info->largest_buffer, info->memory / 4 * 3) / plan_tile_bytes(engine->plan),
               INT32_MAX / TILE_CELLS);
}

static cl_int set_arguments(const struct engine *engine, cl_kernel kernel,
                            const struct launch *launch)
{
    const cl_uint job_count = (cl_uint)launch->jobs.count,
                  columns = canvas_columns(&engine->plan->canvas);
    const size_t buffer = sizeof(cl_mem), number = sizeof(cl_uint);
    const struct {
        size_t size;
        const void *value;
    } arguments[] = {
        {buffer, &engine->tables.memory},
        {buffer, &launch->buffer.memory},
        {number, &job_count},
        {buffer, &engine->totals.memory},
        {buffer, &engine->sums.memory},
        {buffer, &engine->directory.memory},
        {number, &columns},
        /* The last four are for buckets alone. */
        {buffer, &engine->entries.memory},
        {buffer, &engine->links.memory},
        {buffer, &engine->heads.memory},
        {number, &engine->stretch_bits},
    };
    const cl_uint count =
        (cl_uint)COUNT_OF(arguments) - (engine->design.splat == SPLAT_BUCKETS ? 0 : 4);
    cl_int status = CL_SUCCESS;
    for (cl_uint k = 0; k < count && status == CL_SUCCESS; k++)
        status = clSetKernelArg(kernel, k, arguments[k].size, arguments[k].value);
    return status;
}

static bool enqueue(const struct engine *engine, cl_kernel kernel, const struct launch *launch,
                    cl_event *done, struct error *error)
{
    const size_t groups = is_portable(engine)
                              ? launch->jobs.count
                              : (size_t)engine->device->info.units * CPU_GROUPS_A_UNIT;
    const size_t items = groups * engine->group_size;
    return succeeded(engine, set_arguments(engine, kernel, launch), "set the kernel's arguments",
                     error) &&
           succeeded(engine,
                     clEnqueueNDRangeKernel(engine->device->queue, kernel, 1, NULL, &items,
                                            &engine->group_size, 0, NULL, done),
                     "launch the kernel", error);
}

bool engine_submit(struct engine *engine, struct error *error)
{
    struct launch *launch = &engine->launches[engine->next_launch];
    cl_command_queue queue = engine->device->queue;
    engine->next_launch = (engine->next_launch + 1) % LAUNCHES_IN_FLIGHT;
    engine->submitted += launch->samples;
    engine->sums_are_used = true;
    launch->began = machine_clock();
    const cl_int sent = clEnqueueWriteBuffer(queue, launch->buffer.memory, CL_FALSE, 0,
                                             launch->jobs.count * sizeof(struct job),
                                             launch->jobs.items, 0, NULL, NULL);
    return succeeded(engine, sent, "send the jobs", error) &&
           buffer_zero(&engine->totals, engine->device, NEXT_JOB * sizeof(cl_uint),
                       (TOTALS_WORDS - NEXT_JOB) * sizeof(cl_uint), error) &&
           enqueue(engine, engine->walk, launch, engine->empty_buckets ? NULL : &launch->done,
                   error) &&
           (!engine->empty_buckets ||
            enqueue(engine, engine->empty_buckets, launch, &launch->done, error)) &&
           succeeded(engine, clFlush(queue), "launch the kernel", error);
}

static uint32_t crews_of_a_job(const struct engine *engine, uint64_t samples)
{
    const uint64_t units = engine->device->info.units;
    const uint64_t crews =
        is_portable(engine) ? engine->group_size * engine->device->tuning.batch / CREW
                            : samples / (units * CPU_JOBS_A_UNIT * plan_crew_samples(engine->plan));
    const uint64_t step = crews_at_once(engine);
    return (uint32_t)(MAX(MIN(crews, work_most_crews(engine->plan)) / step, 1) * step);
}

uint64_t engine_take(struct engine *engine, struct work *work)
{
    struct launch *launch = &engine->launches[engine->next_launch];
    const uint64_t wanted = engine->design.splat == SPLAT_BUCKETS
                                ? MIN(engine->launch_samples, bucket_samples(engine))
                                : engine->launch_samples;
    const uint32_t crews = crews_of_a_job(engine, wanted);
    struct job job;
    launch->jobs.count = launch->samples = 0;
    for (uint64_t samples; launch->samples < wanted && launch->jobs.count < MOST_JOBS &&
                           (samples = work_take(work, crews, &job));) {
        APPEND(launch->jobs, job);
        launch->samples += samples;
    }
    return launch->samples;
}

/* Each launch is sized by the last, but never so small that it would leave units idle. */
static void learn_speed(struct engine *engine, const struct launch *launch)
{
    const double now = machine_clock(), seconds = now - fmax(launch->began, engine->last_done);
    const double least = (double)(engine->device->info.units * crews_of_a_job(engine, 0) *
                                  plan_crew_samples(engine->plan));
    const double fitting = (double)launch->samples * LAUNCH_SECONDS / fmax(seconds, 1e-6),
                 old = (double)engine->launch_samples;
    engine->last_done = now;
    if (2 * launch->samples >= engine->launch_samples || seconds > LAUNCH_SECONDS ||
        launch->jobs.count == MOST_JOBS)
        engine->launch_samples = (uint64_t)CLAMP(fmin(fitting, 4 * old), least, 0x1p32 - 0x1p23);
}

static bool await_launch(struct engine *engine, struct launch *launch, struct error *error)
{
    cl_event done = launch->done;
    launch->done = NULL;
    if (done && !device_await(engine->device, done, error))
        return false;
    if (done && launch->samples)
        learn_speed(engine, launch);
    return true;
}

bool engine_await_room(struct engine *engine, struct error *error)
{
    return await_launch(engine, &engine->launches[engine->next_launch], error);
}

bool engine_finish(struct engine *engine, uint64_t tallies[TALLIES], struct error *error)
{
    for (unsigned k = 0; k < LAUNCHES_IN_FLIGHT; k++)
        if (!await_launch(engine, &engine->launches[(engine->next_launch + k) % LAUNCHES_IN_FLIGHT],
                          error))
            return false;
    if (!buffer_read(&engine->totals, engine->device, 0, TALLIES * sizeof *tallies, tallies, error))
        return false;
    if (tallies[TALLY_SAMPLES] != engine->submitted)
        return fail(error, STATUS_DEVICE,
                    "%s: the device made %" PRIu64 " samples where %" PRIu64
                    " were asked for; `chaoswalk devices --test` checks it",
                    engine->device->info.name, tallies[TALLY_SAMPLES], engine->submitted);
    return true;
}

bool engine_run(struct engine *engine, struct work *work, uint64_t tallies[TALLIES],
                struct error *error)
{
    while (engine_await_room(engine, error)) {
        if (!engine_take(engine, work))
            return engine_finish(engine, tallies, error);
        if (!engine_submit(engine, error))
            break;
    }
    return false;
}

bool engine_reserve(struct engine *engine, size_t tiles, struct error *error)
{
    engine->sums_are_used = false;
    return buffer_make(&engine->sums, engine->device, MAX(tiles, 1) * plan_tile_bytes(engine->plan),
                       NULL, error);
}

void engine_clear_next_band(struct engine *engine)
{
    engine->sums_are_used = true;
}

bool engine_begin_band(struct engine *engine, const uint32_t *directory, size_t entries,
                       size_t tiles, struct error *error)
{
    const struct device *device = engine->device;
    engine->submitted = 0;
    const size_t stretch_tiles =
        MAX(DIVIDE_UP(tiles, MOST_BUCKETS), STRETCH_BYTES / plan_tile_bytes(engine->plan));
    engine->stretch_bits = bits_for(stretch_tiles * TILE_CELLS);
    return (!engine->sums_are_used || !tiles ||
            buffer_zero(&engine->sums, device, 0, tiles * plan_tile_bytes(engine->plan), error)) &&
           buffer_zero(&engine->totals, device, 0, engine->totals.bytes, error) &&
           buffer_make(&engine->directory, device, entries * sizeof *directory, directory, error);
}

bool engine_read_tiles(const struct engine *engine, size_t first, size_t count, uint64_t *sums,
                       struct error *error)
{
    const size_t bytes = plan_tile_bytes(engine->plan);
    return buffer_read(&engine->sums, engine->device, first * bytes, count * bytes, sums, error);
}

static bool make_kernels(struct engine *engine, struct error *error)
{
    struct device *device = engine->device;
    struct text source = {0};
    cl_program program = NULL;
    cl_int status = CL_SUCCESS;
    size_t most_items = 1;
    kernel_source(engine->plan, &engine->design, &source);
    const bool built = device_build(device, source.data, &program, error);
    text_free(&source);
    if (!built)
        return false;
    engine->walk = clCreateKernel(program, "walk_jobs", &status);
    if (status == CL_SUCCESS && engine->design.splat == SPLAT_BUCKETS)
        engine->empty_buckets = clCreateKernel(program, "empty_buckets", &status);
    if (status == CL_SUCCESS)
        status = clGetKernelWorkGroupInfo(engine->walk, device->info.id, CL_KERNEL_WORK_GROUP_SIZE,
                                          sizeof most_items, &most_items, NULL);
    engine->group_size = is_portable(engine) ? MIN(device->tuning.group_size, most_items) : 1;
    return succeeded(engine, status, "load the kernel", error);
}

static bool make_buffers(struct engine *engine, struct error *error)
{
    const struct device *device = engine->device;
    const struct tables *tables = &engine->plan->tables;
    const size_t chunks = bucket_chunks(engine), word = sizeof(cl_uint);
    for (unsigned k = 0; k < LAUNCHES_IN_FLIGHT; k++) {
        cl_int status = CL_SUCCESS;
        engine->launches[k].buffer.memory = clCreateBuffer(
            device->context, CL_MEM_READ_ONLY, MOST_JOBS * sizeof(struct job), NULL, &status);
        if (!succeeded(engine, status, "allocate memory", error))
            return false;
    }
    return buffer_make(&engine->tables, device, tables->words.count * word, tables->words.items,
                       error) &&
           buffer_make(&engine->totals, device, TOTALS_WORDS * word, NULL, error) &&
           (!chunks ||
            (buffer_make(&engine->entries, device, chunks * CHUNK * word, NULL, error) &&
             buffer_make(&engine->links, device, (chunks + chunks % 2) * 2 * word, NULL, error) &&
             buffer_make(&engine->heads, device, MOST_BUCKETS * word, NULL, error)));
}

/* Some drivers compile at the first launch: let that be before memory or time is measured. */
static bool run_idle(struct engine *engine, struct error *error)
{
    const uint32_t directory = 0;
    uint64_t tallies[TALLIES];
    APPEND(engine->launches[engine->next_launch].jobs, (struct job){.stride = 1});
    return engine_reserve(engine, 1, error) && engine_begin_band(engine, &directory, 1, 1, error) &&
           engine_submit(engine, error) && engine_finish(engine, tallies, error);
}

bool engine_open(struct engine *engine, struct device *device, const struct plan *plan,
                 struct kernel_choice choice, struct error *error)
{
    *engine = (struct engine){.device = device, .plan = plan, .choice = choice};
    if (!kernel_settle(&engine->choice.kind, &device->info, error))
        return false;
    engine->design = kernel_design(plan, engine->choice, &device->tuning);
    if (!make_kernels(engine, error) || !make_buffers(engine, error) || !run_idle(engine, error))
        return false;
    engine->launch_samples = (uint64_t)4 * device->info.units * crews_of_a_job(engine, 0) *
                             plan_crew_samples(engine->plan) * (is_portable(engine) ? 1 : 8);
    device_cache_programs(device);
    return true;
}

void engine_close(struct engine *engine)
{
    if (!engine->device)
        return;
    clFinish(engine->device->queue);
    struct buffer *buffers[] = {
        &engine->tables,  &engine->totals, &engine->sums,  &engine->directory,
        &engine->entries, &engine->links,  &engine->heads, NULL};
    for (size_t k = 0; buffers[k]; k++)
        buffer_free(buffers[k]);
    for (unsigned k = 0; k < LAUNCHES_IN_FLIGHT; k++) {
        if (engine->launches[k].done)
            clReleaseEvent(engine->launches[k].done);
        buffer_free(&engine->launches[k].buffer);
        free(engine->launches[k].jobs.items);
    }
    if (engine->walk)
        clReleaseKernel(engine->walk);
    if (engine->empty_buckets)
        clReleaseKernel(engine->empty_buckets);
    *engine = (struct engine){0};
}
