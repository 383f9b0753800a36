/*
 * A *launcher* is one device at work with one kernel: a band of the histogram, and the launches
 * that fill it. launcher.c sets it up, and launch.c runs it. It keeps its buffers from one kernel
 * to the next. The calls come in this order:
 *
 *     launcher_load, launcher_reserve
 *         for each band: launcher_begin_band
 *             for each launch: launcher_await_room, launcher_take, launcher_submit
 *         launcher_finish, sums_read
 *     launcher_unload
 */
#pragma once

#include "engine/device/groups.h"
#include "engine/device/pace.h"
#include "engine/device/sums.h"
#include "engine/plan/work.h"

enum { LAUNCHES_IN_FLIGHT = 2, MOST_PACKETS = 16384 };

struct launch {
    packet_list packets;
    group_starts groups; /* for the portable kernel */
    uint64_t samples;
    struct buffer packet_buffer, group_buffer;
    cl_event done; /* NULL unless it is in flight */
    double began;
    double sending_seconds; /* which is all of its time, if the driver waits for it then */
};

/* The buffers of kernels/splats/buckets.cl. */
struct buckets {
    struct buffer entries, links, heads;
    uint32_t segment_bits;
};

struct launcher {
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
};

/*
 * The launcher is zeroed, or has been unloaded on the same device. The program must have been built
 * for the design. Unload the launcher even if this fails.
 */
bool launcher_load(struct launcher *launcher, struct device *device, struct built_program *program,
                   struct kernel_design design, const struct kernel_data *data,
                   struct error *error);
void launcher_unload(struct launcher *launcher);
void launcher_close(struct launcher *launcher);

/* The memory that it will touch besides the band's; and all that it allocates besides that. */
uint64_t launcher_scratch_bytes(const struct launcher *launcher);
uint64_t launcher_other_bytes(const struct launcher *launcher);

/* The largest band that fits on the device, and under the user's cap on its memory. */
uint64_t launcher_most_tiles(const struct launcher *launcher);

/*
 * Allocates a band of so many tiles, and launches an empty packet on it. A driver may say only then
 * that the memory is not there.
 */
bool launcher_reserve(struct launcher *launcher, size_t tiles, struct error *error);

/*
 * Clears a band of `entries` tiles, of which `tiles` have memory. `directory` gives each entry's
 * place among those. They must have been reserved first.
 */
bool launcher_begin_band(struct launcher *launcher, const uint32_t *directory, size_t entries,
                         size_t tiles, struct error *error);

/*
 * A launch takes three calls, so that launchers which share their work need a lock only for the
 * second: wait for room in the queue; take packets, which returns their samples; and submit them.
 */
bool launcher_await_room(struct launcher *launcher, struct error *error);
uint64_t launcher_take(struct launcher *launcher, struct work *work);
bool launcher_submit(struct launcher *launcher, struct error *error);

/* Waits for all launches, and gives the tallies of the band. Fails if they miss a sample. */
bool launcher_finish(struct launcher *launcher, uint64_t tallies[TALLIES], struct error *error);

/* Launches these packets, which have so many samples, and finishes. */
bool launcher_walk_packets(struct launcher *launcher, const struct packet *packets, size_t count,
                           uint64_t samples, uint64_t tallies[TALLIES], struct error *error);

/* Waits for whatever is still in flight, and forgets it. */
void launcher_abandon_launches(struct launcher *launcher);

/* The samples of the smallest launch that is worth making. */
uint64_t launcher_least_samples(const struct launcher *launcher);

/* The samples of the largest launch that the buckets hold. */
uint64_t launcher_bucket_samples(const struct launcher *launcher);

/* A CPU's kernel gets spare work-groups, in case the driver gives several to one core. */
static inline size_t launcher_cpu_groups(const struct launcher *launcher)
{
    return (size_t)launcher->device->info.units * 4;
}

static inline bool launcher_is_portable(const struct launcher *launcher)
{
    return launcher->design.kind == KERNEL_PORTABLE;
}
