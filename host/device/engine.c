#include "device/engine.h"

#include <stdlib.h>

#include "base/alias.h"

/* The part of the band that a bucket is for. It is larger if MOST_BUCKETS would not cover it. */
enum { SEGMENT_BYTES = 128 << 10 };

/* Each core may leave a chunk of each bucket partly filled, and a launch may overshoot by a job. */
static size_t bucket_chunks(const struct engine *engine)
{
    if (engine->design.splat != SPLAT_BUCKETS)
        return 0;
    return (engine_bucket_samples(engine) + (1 << JOB_BITS)) / CHUNK +
           engine_cpu_groups(engine) * MOST_BUCKETS + 1;
}

/* A guided population's entries have a second word, for the weight. */
static size_t chunk_bytes(const struct engine *engine)
{
    return CHUNK * sizeof(uint32_t) * (design_is_guided(&engine->design) ? 2 : 1);
}

/*
 * Jobs count twice, for the host and the device. The list of carries does not count, since few of
 * its pages are ever touched.
 */
uint64_t engine_scratch_bytes(const struct engine *engine)
{
    const size_t jobs = (size_t)MOST_JOBS * (engine_is_portable(engine) ? PACKING_GROWTH : 1);
    return bucket_chunks(engine) * (chunk_bytes(engine) + 2 * sizeof(uint32_t)) +
           sizeof(struct job) * jobs * 2 * LAUNCHES_IN_FLIGHT;
}

bool engine_begin_band(struct engine *engine, const uint32_t *directory, size_t entries,
                       size_t tiles, struct error *error)
{
    const struct device *device = engine->device;
    const size_t segment_tiles = MAX(DIVIDE_UP(tiles, MOST_BUCKETS),
                                     SEGMENT_BYTES / device_tile_bytes(engine->sums.channels));
    engine->submitted = engine->carries_fetched = 0;
    engine->buckets.segment_bits =
        MIN(bits_for(segment_tiles * TILE_CELLS), engine->sums.part_bits);
    if (!sums_clear(&engine->sums, tiles, error))
        return false;
    if (!buffer_zero(&engine->totals, device, 0, engine->totals.bytes, error))
        return false;
    return buffer_make(&engine->directory, device, entries * sizeof *directory, directory, error);
}

static bool make_kernels(struct engine *engine, struct error *error)
{
    struct device *device = engine->device;
    cl_int status = CL_SUCCESS;
    size_t most_items = 1;
    engine->walk = clCreateKernel(engine->program->program, "walk_jobs", &status);
    if (status == CL_SUCCESS && engine->design.splat == SPLAT_BUCKETS)
        engine->empty_buckets = clCreateKernel(engine->program->program, "empty_buckets", &status);
    if (status == CL_SUCCESS)
        status = clGetKernelWorkGroupInfo(engine->walk, device->info.id, CL_KERNEL_WORK_GROUP_SIZE,
                                          sizeof most_items, &most_items, NULL);
    engine->group_size = MIN(engine->design.group_size, most_items);
    if (!opencl_succeeded(status, &device->info, "load the kernel", error))
        return false;
    if (engine->design.walk == WALK_GUIDED_IN_GROUP && most_items < POPULATION)
        return fail(error, STATUS_DEVICE,
                    "%s cannot run this scene with guided sampling, which needs work-groups of %d "
                    "where it allows %zu; use --sampling auto, or another device",
                    device->info.name, POPULATION, most_items);
    return true;
}

static bool make_buckets(struct engine *engine, struct error *error)
{
    const size_t chunks = bucket_chunks(engine), word = sizeof(cl_uint);
    struct buckets *buckets = &engine->buckets;
    if (!buffer_grow(&buckets->entries, engine->device, chunks * chunk_bytes(engine), error))
        return false;
    if (!buffer_grow(&buckets->links, engine->device, (chunks + chunks % 2) * 2 * word, error))
        return false;
    return buffer_make(&buckets->heads, engine->device, MOST_BUCKETS * word, NULL, error);
}

static bool make_buffers(struct engine *engine, const struct kernel_data *data, struct error *error)
{
    const struct device *device = engine->device;
    const size_t word = sizeof(cl_uint);
    if (!buffer_make(&engine->numbers, device, data->number_count * word, data->numbers, error))
        return false;
    if (!buffer_make(&engine->tables, device, data->word_count * word, data->words, error))
        return false;
    if (!buffer_grow(&engine->totals, device, TOTALS_WORDS * word, error))
        return false;
    return engine->design.splat == SPLAT_BUCKETS ? make_buckets(engine, error) : true;
}

uint64_t engine_other_bytes(const struct engine *engine)
{
    return engine_scratch_bytes(engine) + engine->sums.most_carries * sizeof(struct carry) +
           engine->tables.bytes + engine->numbers.bytes;
}

uint64_t engine_most_tiles(const struct engine *engine)
{
    const struct sums *sums = &engine->sums;
    const uint64_t cap = engine->device->info.memory_cap, others = engine_other_bytes(engine);
    /* A tile also has a word in the directory. */
    const uint64_t tile_bytes = device_tile_bytes(sums->channels) + sizeof(uint32_t);
    return MIN(sums_most_tiles(sums), cap ? (cap - MIN(cap, others)) / tile_bytes : UINT64_MAX);
}

bool engine_reserve(struct engine *engine, size_t tiles, struct error *error)
{
    const uint32_t directory = 0;
    uint64_t tallies[TALLIES];
    engine_abandon_launches(engine);
    if (engine->lacks_memory)
        sums_release_band(&engine->sums);
    engine->lacks_memory = false;
    if (!sums_reserve(&engine->sums, tiles, error))
        return false;
    /* A CPU's memory is the host's, which is budgeted; it needs the launch only to compile. */
    if (engine->device->info.runs_native_code && tiles > 1)
        return true;
    return engine_begin_band(engine, &directory, 1, 1, error) &&
           engine_walk_jobs(engine, &(struct job){.stride = 1}, 1, 0, tallies, error);
}

/*
 * A kernel that has run before may be slower with this plan's numbers or size, so it starts at a
 * quarter of its last launches.
 */
static struct pace first_pace(const struct engine *engine)
{
    const uint64_t least = engine_least_samples(engine);
    const uint64_t guess = engine_is_portable(engine) ? least : 32 * least;
    return (struct pace){MAX(guess, engine->program->launch_samples / 4), least};
}

bool engine_load(struct engine *engine, struct device *device, struct built_program *program,
                 struct kernel_design design, const struct kernel_data *data, struct error *error)
{
    engine->device = device;
    engine->program = program;
    engine->design = design;
    engine->data = *data;
    engine->data.words = NULL;
    engine->data.numbers = NULL;
    sums_adopt(&engine->sums, device, data, &design);
    if (!make_kernels(engine, error) || !make_buffers(engine, data, error))
        return false;
    engine->pace = first_pace(engine);
    return true;
}

void engine_unload(struct engine *engine)
{
    if (!engine->program)
        return;
    engine_abandon_launches(engine);
    if (engine->walk)
        clReleaseKernel(engine->walk);
    if (engine->empty_buckets)
        clReleaseKernel(engine->empty_buckets);
    engine->program->launch_samples = engine->pace.samples;
    sums_trim(&engine->sums);
    engine->walk = engine->empty_buckets = NULL;
    engine->program = NULL;
}

void engine_close(struct engine *engine)
{
    engine_unload(engine);
    struct buffer *buffers[] = {&engine->tables,          &engine->numbers,
                                &engine->totals,          &engine->directory,
                                &engine->buckets.entries, &engine->buckets.links,
                                &engine->buckets.heads,   NULL};
    for (size_t k = 0; buffers[k]; k++)
        buffer_free(buffers[k]);
    for (unsigned k = 0; k < LAUNCHES_IN_FLIGHT; k++) {
        struct launch *launch = &engine->launches[k];
        buffer_free(&launch->job_buffer);
        buffer_free(&launch->group_buffer);
        free(launch->jobs.items);
        free(launch->groups.items);
    }
    sums_free(&engine->sums);
    *engine = (struct engine){0};
}
