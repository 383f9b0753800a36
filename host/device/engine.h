/*
 * An *engine* is one device at work on a plan: its kernel, a band of the histogram, and the
 * launches that fill the band. engine.c sets it up, and launch.c runs it. It keeps its buffers from
 * one plan to the next. The calls come in this order:
 *
 *     engine_start_plan, sums_reserve
 *         for each band: engine_begin_band
 *             for each launch: engine_await_room, engine_take, engine_submit
 *         engine_finish, sums_read
 *     engine_end_plan
 */
#pragma once

#include "device/groups.h"
#include "device/pace.h"
#include "device/sums.h"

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
    const struct plan *plan; /* NULL between plans */
    struct kernel_choice choice;
    struct kernel_design design;
    struct built_program *program;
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
};

/* The engine is zeroed, or has ended a plan on the same device. End this one even if it fails. */
bool engine_start_plan(struct engine *engine, struct device *device, const struct plan *plan,
                       struct kernel_choice choice, struct error *error);
void engine_end_plan(struct engine *engine);
void engine_close(struct engine *engine);

/* The memory that it needs besides the band's. */
uint64_t engine_scratch_bytes(const struct engine *engine);

/*
 * Clears a band of `entries` tiles, of which `tiles` have memory. `directory` gives each entry's
 * place among those. They must have been reserved (sums_reserve).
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
    return engine->choice.kind == KERNEL_PORTABLE;
}
