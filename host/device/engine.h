/* One plan on one device: its kernel, a band of the histogram, and the launches that fill it. */
#pragma once

#include "device/buffer.h"
#include "device/design.h"
#include "plan/work.h"

enum { LAUNCHES_IN_FLIGHT = 2 };

struct launch {
    LIST(struct job) jobs;
    uint64_t samples;
    struct buffer buffer;
    cl_event done; /* NULL unless it is in flight */
    double began;
};

struct engine {
    struct device *device;
    const struct plan *plan;
    struct kernel_choice choice;
    struct kernel_design design;
    cl_kernel walk, empty_buckets;
    size_t group_size;

    struct buffer tables, totals, sums, directory, entries, links, heads;
    uint32_t stretch_bits;
    bool sums_are_used;

    struct launch launches[LAUNCHES_IN_FLIGHT];
    unsigned next_launch;
    uint64_t launch_samples; /* what takes about a tenth of a second */
    double last_done;
    uint64_t submitted; /* samples, since the band began */
};

/* Compiles the kernel and runs it idle. Close the engine whether or not this succeeds. */
bool engine_open(struct engine *engine, struct device *device, const struct plan *plan,
                 struct kernel_choice choice, struct error *error);
void engine_close(struct engine *engine);

/* The memory that it needs besides the band's, and the most tiles that the device can hold. */
uint64_t engine_scratch_bytes(const struct engine *engine);
uint64_t engine_most_tiles(const struct engine *engine);
bool engine_reserve(struct engine *engine, size_t tiles, struct error *error);

/* Fresh memory is known to be zero, and is otherwise left untouched until it is needed. */
void engine_clear_next_band(struct engine *engine);

/* `directory` has the place of each of the band's `entries` tiles among the `tiles` that exist. */
bool engine_begin_band(struct engine *engine, const uint32_t *directory, size_t entries,
                       size_t tiles, struct error *error);

/*
 * A launch has three steps, so that only the second needs a lock where engines share their work:
 * wait for room in the queue; take jobs, which returns their samples; and submit them.
 */
bool engine_await_room(struct engine *engine, struct error *error);
uint64_t engine_take(struct engine *engine, struct work *work);
bool engine_submit(struct engine *engine, struct error *error);

/* Waits for all launches, and gives the tallies of the band. Fails if they miss a sample. */
bool engine_finish(struct engine *engine, uint64_t tallies[TALLIES], struct error *error);

/* All of the above, for an engine that works alone. */
bool engine_run(struct engine *engine, struct work *work, uint64_t tallies[TALLIES],
                struct error *error);

bool engine_read_tiles(const struct engine *engine, size_t first, size_t count, uint64_t *sums,
                       struct error *error);

static inline size_t plan_tile_bytes(const struct plan *plan)
{
    return (size_t)TILE_CELLS * plan->scene->look.channels * sizeof(uint64_t);
}
