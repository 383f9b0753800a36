#include "engine/device/launcher.h"

#include <stdlib.h>

#include "base/alias.h"

/* The part of the band that a bucket is for. It is larger if MOST_BUCKETS would not cover it. */
enum { SEGMENT_BYTES = 128 << 10 };

/* Each core may leave a chunk of each bucket partly filled, and a launch may overshoot by a packet.
 */
static size_t bucket_chunks(const struct launcher *launcher)
{
    if (launcher->design.splat != SPLAT_BUCKETS)
        return 0;
    return (launcher_bucket_samples(launcher) + (1 << PACKET_BITS)) / CHUNK +
           launcher_cpu_groups(launcher) * MOST_BUCKETS + 1;
}

/* A guided population's entries have a second word, for the weight. */
static size_t chunk_bytes(const struct launcher *launcher)
{
    return CHUNK * sizeof(uint32_t) * (launcher->data.weighs_each_hit ? 2 : 1);
}

/*
 * Packets count twice, for the host and the device. The list of carries does not count, since few
 * of its pages are ever touched.
 */
uint64_t launcher_scratch_bytes(const struct launcher *launcher)
{
    const size_t packets =
        (size_t)MOST_PACKETS * (launcher_is_portable(launcher) ? PACKING_GROWTH : 1);
    return bucket_chunks(launcher) * (chunk_bytes(launcher) + 2 * sizeof(uint32_t)) +
           sizeof(struct packet) * packets * 2 * LAUNCHES_IN_FLIGHT;
}

bool launcher_begin_band(struct launcher *launcher, const uint32_t *directory, size_t entries,
                         size_t tiles, struct error *error)
{
    const struct device *device = launcher->device;
    const size_t segment_tiles = MAX(DIVIDE_UP(tiles, MOST_BUCKETS),
                                     SEGMENT_BYTES / device_tile_bytes(launcher->sums.channels));
    launcher->submitted = launcher->carries_fetched = 0;
    launcher->buckets.segment_bits =
        MIN(bits_for(segment_tiles * TILE_CELLS), launcher->sums.part_bits);
    if (!sums_clear(&launcher->sums, tiles, error))
        return false;
    if (!buffer_zero(&launcher->totals, device, 0, launcher->totals.bytes, error))
        return false;
    return buffer_make(&launcher->directory, device, entries * sizeof *directory, directory, error);
}

static bool make_kernels(struct launcher *launcher, struct error *error)
{
    struct device *device = launcher->device;
    cl_int status = CL_SUCCESS;
    size_t most_items = 1;
    launcher->walk = clCreateKernel(launcher->program->program, "walk_packets", &status);
    if (status == CL_SUCCESS && launcher->design.splat == SPLAT_BUCKETS)
        launcher->empty_buckets =
            clCreateKernel(launcher->program->program, "empty_buckets", &status);
    if (status == CL_SUCCESS)
        status =
            clGetKernelWorkGroupInfo(launcher->walk, device->info.id, CL_KERNEL_WORK_GROUP_SIZE,
                                     sizeof most_items, &most_items, NULL);
    launcher->group_size = MIN(launcher->design.group_size, most_items);
    if (!opencl_succeeded(status, &device->info, "load the kernel", error))
        return false;
    if (most_items < launcher->design.walk.group_size)
        return fail(error, STATUS_DEVICE,
                    "%s cannot run this scene with guided sampling, which needs work-groups of %u "
                    "where it allows %zu; use --sampling auto, or another device",
                    device->info.name, launcher->design.walk.group_size, most_items);
    return true;
}

static bool make_buckets(struct launcher *launcher, struct error *error)
{
    const size_t chunks = bucket_chunks(launcher), word = sizeof(cl_uint);
    struct buckets *buckets = &launcher->buckets;
    if (!buffer_grow(&buckets->entries, launcher->device, chunks * chunk_bytes(launcher), error))
        return false;
    if (!buffer_grow(&buckets->links, launcher->device, (chunks + chunks % 2) * 2 * word, error))
        return false;
    return buffer_make(&buckets->heads, launcher->device, MOST_BUCKETS * word, NULL, error);
}

static bool make_buffers(struct launcher *launcher, const struct kernel_data *data,
                         struct error *error)
{
    const struct device *device = launcher->device;
    const size_t word = sizeof(cl_uint);
    if (!buffer_make(&launcher->numbers, device, data->number_count * word, data->numbers, error))
        return false;
    if (!buffer_make(&launcher->tables, device, data->word_count * word, data->words, error))
        return false;
    if (!buffer_grow(&launcher->totals, device, TOTALS_WORDS * word, error))
        return false;
    return launcher->design.splat == SPLAT_BUCKETS ? make_buckets(launcher, error) : true;
}

uint64_t launcher_other_bytes(const struct launcher *launcher)
{
    return launcher_scratch_bytes(launcher) + launcher->sums.most_carries * sizeof(struct carry) +
           launcher->tables.bytes + launcher->numbers.bytes;
}

uint64_t launcher_most_tiles(const struct launcher *launcher)
{
    const struct sums *sums = &launcher->sums;
    const uint64_t cap = launcher->device->info.memory_cap, others = launcher_other_bytes(launcher);
    /* A tile also has a word in the directory. */
    const uint64_t tile_bytes = device_tile_bytes(sums->channels) + sizeof(uint32_t);
    return MIN(sums_most_tiles(sums), cap ? (cap - MIN(cap, others)) / tile_bytes : UINT64_MAX);
}

bool launcher_reserve(struct launcher *launcher, size_t tiles, struct error *error)
{
    const uint32_t directory = 0;
    uint64_t tallies[TALLIES];
    launcher_abandon_launches(launcher);
    if (!sums_reserve(&launcher->sums, tiles, error))
        return false;
    /* A CPU's memory is the host's, which is budgeted; it needs the launch only to compile. */
    if (launcher->device->info.runs_native_code && tiles > 1)
        return true;
    const bool ok =
        launcher_begin_band(launcher, &directory, 1, 1, error) &&
        launcher_walk_packets(launcher, &(struct packet){.stride = 1}, 1, 0, tallies, error);
    launcher_abandon_launches(launcher);
    return ok;
}

/*
 * A kernel that has run before may be slower with this plan's numbers or size, so it starts at a
 * quarter of its last launches.
 */
static struct pace first_pace(const struct launcher *launcher)
{
    const uint64_t least = launcher_least_samples(launcher);
    const uint64_t guess = launcher_is_portable(launcher) ? least : 32 * least;
    return (struct pace){MAX(guess, launcher->program->launch_samples / 4), least};
}

bool launcher_load(struct launcher *launcher, struct device *device, struct built_program *program,
                   struct kernel_design design, const struct kernel_data *data, struct error *error)
{
    launcher->device = device;
    launcher->program = program;
    launcher->design = design;
    launcher->data = *data;
    launcher->data.words = NULL;
    launcher->data.numbers = NULL;
    sums_adopt(&launcher->sums, device, data, &design);
    if (!make_kernels(launcher, error) || !make_buffers(launcher, data, error))
        return false;
    launcher->pace = first_pace(launcher);
    return true;
}

void launcher_unload(struct launcher *launcher)
{
    if (!launcher->program)
        return;
    launcher_abandon_launches(launcher);
    if (launcher->walk)
        clReleaseKernel(launcher->walk);
    if (launcher->empty_buckets)
        clReleaseKernel(launcher->empty_buckets);
    launcher->program->launch_samples = launcher->pace.samples;
    sums_trim(&launcher->sums);
    launcher->walk = launcher->empty_buckets = NULL;
    launcher->program = NULL;
}

void launcher_close(struct launcher *launcher)
{
    launcher_unload(launcher);
    struct buffer *buffers[] = {&launcher->tables,          &launcher->numbers,
                                &launcher->totals,          &launcher->directory,
                                &launcher->buckets.entries, &launcher->buckets.links,
                                &launcher->buckets.heads,   NULL};
    for (size_t k = 0; buffers[k]; k++)
        buffer_free(buffers[k]);
    for (unsigned k = 0; k < LAUNCHES_IN_FLIGHT; k++) {
        struct launch *launch = &launcher->launches[k];
        buffer_free(&launch->packet_buffer);
        buffer_free(&launch->group_buffer);
        free(launch->packets.items);
        free(launch->groups.items);
    }
    sums_free(&launcher->sums);
    *launcher = (struct launcher){0};
}
