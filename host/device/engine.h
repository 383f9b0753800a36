/*
 * An *engine* is one device at work with one kernel: a band of the histogram, and the launches that
 * fill it. engine.c sets it up, and launch.c runs it. It keeps its buffers from one kernel to the
 * next. The calls come in this order:
 *
 *     engine_load, engine_reserve
 *         for each band: engine_begin_band
 *             for each launch: engine_await_room, engine_take, engine_submit
 *         engine_finish, sums_read
 *     engine_unload
 */
#pragma once

#include "device/groups.h"
#include "device/pace.h"
#include "device/sums.h"
#include "plan/work.h"

enum { LAUNCHES_IN_FLIGHT = 2, MOST_JOBS = 16384 };

struct launch {
    job_list jobs;
    group_starts groups; /* for the portable kernel */
    uint64_t samples;
    struct buffer job_buffer, group_buffer;
    cl_event done; /* NULL unless it is in flight */
    double began;
};

/* The buffers of kernels/splats/buckets.cl. */
struct buckets {
    struct buffer entries, links, heads;
    uint32_t segment_bits;
};

struct engine {
    struct device *device;
    struct kernel_data data; /* without its arrays */
    struct kernel_design design;
    struct built_program *program; /* NULL unless it is loaded */
    cl_kernel walk, empty_buckets;
    size_t group_size;

    struct buffer tables, numbers, totals, directory;
    struct sums sums;
    struct buckets buckets;

    struct launch launches[LAUNCHES_IN_FLIGHT];
    unsigned next_launch;
    struct pace pace;
    double last_done;         /* the time at which the last launch was seen to end */
    uint64_t last_end;        /* and at which it did end, by the device's clock */
    uint64_t submitted;       /* samples, since the band began */
    uint64_t carries_fetched; /* what `submitted` was when carries were last fetched */
    bool lacks_memory;        /* whether a launch has failed as it would on a card that is full */
};

/*
 * The engine is zeroed, or has been unloaded on the same device. The program must have been built
 * for the design. Unload the engine even if this fails.
 */
bool engine_load(struct engine *engine, struct device *device, struct built_program *program,
                 struct kernel_design design, const struct kernel_data *data, struct error *error);
void engine_unload(struct engine *engine);
void engine_close(struct engine *engine);

/* The memory that it will touch besides the band's; and all that it allocates besides that. */
uint64_t engine_scratch_bytes(const struct engine *engine);
uint64_t engine_other_bytes(const struct engine *engine);

/* The largest band that fits on the device, and under the user's cap on its memory. */
uint64_t engine_most_tiles(const struct engine *engine);

/*
 * Allocates a band of so many tiles, and launches an empty job on it. A driver may say only then
 * that the memory is not there.
 */
bool engine_reserve(struct engine *engine, size_t tiles, struct error *error);

/*
 * Clears a band of `entries` tiles, of which `tiles` have memory. `directory` gives each entry's
 * place among those. They must have been reserved first.
 */
bool engine_begin_band(struct engine *engine, const uint32_t *directory, size_t entries,
                       size_t tiles, struct error *error);

/*
 * A launch takes three calls, so that engines which share their work need a lock only for the
 * second: wait for room in the queue; take jobs, which returns their samples; and submit them.
 */
bool engine_await_room(struct engine *engine, struct error *error);
uint64_t engine_take(struct engine *engine, struct work *work);
bool engine_submit(struct engine *engine, struct error *error);

/* Waits for all launches, and gives the tallies of the band. Fails if they miss a sample. */
bool engine_finish(struct engine *engine, uint64_t tallies[TALLIES], struct error *error);

/* Launches these jobs, which have so many samples, and finishes. */
bool engine_walk_jobs(struct engine *engine, const struct job *jobs, size_t count, uint64_t samples,
                      uint64_t tallies[TALLIES], struct error *error);

/* Waits for whatever is still in flight, and forgets it. */
void engine_abandon_launches(struct engine *engine);

/* The samples of the smallest launch that is worth making. */
uint64_t engine_least_samples(const struct engine *engine);

/* The samples of the largest launch that the buckets hold. */
uint64_t engine_bucket_samples(const struct engine *engine);

/* A CPU's kernel gets spare work-groups, in case the driver gives several to one core. */
static inline size_t engine_cpu_groups(const struct engine *engine)
{
    return (size_t)engine->device->info.units * 4;
}

static inline bool engine_is_portable(const struct engine *engine)
{
    return engine->design.kind == KERNEL_PORTABLE;
}
