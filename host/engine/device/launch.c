/* The launcher's launches: cutting packets, sending them, and waiting for them. */
#include <inttypes.h>

#include "base/machine.h"
#include "engine/device/launcher.h"

enum { CPU_PACKETS_A_UNIT = 48 }; /* so that the cores end a launch nearly together */

/*
 * The list of carries must be fetched before it fills. The worst case is a uniform measure, whose
 * sums all overflow at about the same time; there is then a carry for every 2400 samples. This many
 * samples fill at most an eighth of the list at that rate. Weighted hits add more, up to
 * MOST_MEAN_WEIGHT on average, but their weights differ, so their sums do not overflow together.
 */
#define SAMPLES_BETWEEN_FETCHES (2 * (uint64_t)MOST_LAUNCH_SAMPLES)

static bool succeeded(const struct launcher *launcher, cl_int status, const char *action,
                      struct error *error)
{
    return opencl_succeeded(status, &launcher->device->info, action, error);
}

/*
 * A packet's crews are a multiple of this. A packet of the very longest walks has fewer than are
 * sorted.
 */
static uint64_t crews_at_once(const struct launcher *launcher)
{
    return MIN(launcher->design.walk.crews_at_once, launcher->data.most_crews);
}

/*
 * The size of the packets in a launch of so many samples. The portable kernel's packet fills a
 * work-group, several times over if its walk has no barriers, and the CPU's is a small share of a
 * core's work.
 */
static uint32_t crews_of_a_packet(const struct launcher *launcher, uint64_t samples)
{
    const uint64_t packets = (uint64_t)launcher->device->info.units * CPU_PACKETS_A_UNIT;
    const uint64_t batch = launcher->design.walk.is_sorted ? 1 : launcher->device->tuning.batch;
    const uint64_t crews = launcher_is_portable(launcher)
                               ? launcher->group_size * batch / launcher->data.crew
                               : samples / (packets * kernel_crew_samples(&launcher->data));
    const uint64_t step = crews_at_once(launcher);
    return (uint32_t)(MAX(MIN(crews, launcher->data.most_crews) / step, 1) * step);
}

/*
 * A CPU starts with a packet for each core. Any other device may have a watchdog and be slower than
 * it claims, so it starts with one work-group.
 */
uint64_t launcher_least_samples(const struct launcher *launcher)
{
    const struct device_info *info = &launcher->device->info;
    const uint64_t packets = info->runs_native_code ? info->units : 1;
    return packets * crews_of_a_packet(launcher, 0) * kernel_crew_samples(&launcher->data);
}

/* Rounded up to the same number of crews for each core, so that all end a launch together. */
uint64_t launcher_bucket_samples(const struct launcher *launcher)
{
    const uint64_t crew_each = kernel_crew_samples(&launcher->data) * launcher->device->info.units;
    const uint64_t step = crews_at_once(launcher) * crew_each;
    const uint64_t least = launcher->data.weighs_each_hit ? crew_each : 8 * crew_each;
    return DIVIDE_UP(MAX(launcher->device->tuning.bucket_samples, least), step) * step;
}

uint64_t launcher_take(struct launcher *launcher, struct work *work)
{
    struct launch *launch = &launcher->launches[launcher->next_launch];
    const uint64_t wanted = launcher->design.splat == SPLAT_BUCKETS
                                ? MIN(launcher->pace.samples, launcher_bucket_samples(launcher))
                                : launcher->pace.samples;
    const uint32_t crews = crews_of_a_packet(launcher, MIN(wanted, work->samples));
    launch->packets.count = launch->samples = 0;
    while (launch->samples < wanted && launch->packets.count < MOST_PACKETS) {
        struct packet packet;
        const uint64_t samples = work_take(work, crews, &packet);
        if (!samples)
            break;
        APPEND(launch->packets, packet);
        launch->samples += samples;
    }
    return launch->samples;
}

/* In the order of WALK_ARGUMENTS in kernels/packets.cl, and then those of the splatter. */
static cl_int set_arguments(const struct launcher *launcher, cl_kernel kernel,
                            const struct launch *launch)
{
    enum { COMMON = 10, MOST_OF_A_SPLATTER = 4 };
    const struct sums *sums = &launcher->sums;
    const struct buckets *buckets = &launcher->buckets;
    const cl_uint packet_count = (cl_uint)launch->packets.count, columns = launcher->data.columns;
    struct kernel_argument list[COMMON + MOST_PARTS + MOST_OF_A_SPLATTER] = {
        VALUE_ARGUMENT(launcher->data.setup),
        BUFFER_ARGUMENT(launcher->tables),
        BUFFER_ARGUMENT(launcher->numbers),
        BUFFER_ARGUMENT(launch->packet_buffer),
        VALUE_ARGUMENT(packet_count),
        BUFFER_ARGUMENT(launcher->totals),
        BUFFER_ARGUMENT(sums->carries),
        BUFFER_ARGUMENT(launcher->directory),
        VALUE_ARGUMENT(columns),
        VALUE_ARGUMENT(sums->part_bits),
    };
    size_t count = COMMON;
    /* A short band leaves some parts out, and never reads them. */
    for (unsigned k = 0; k < sums->part_count; k++)
        list[count++] = BUFFER_ARGUMENT(sums->parts[sums->parts[k].memory ? k : 0]);
    if (launcher_is_portable(launcher))
        list[count++] = BUFFER_ARGUMENT(launch->group_buffer);
    if (launcher->design.splat == SPLAT_BUCKETS) {
        list[count++] = BUFFER_ARGUMENT(buckets->entries);
        list[count++] = BUFFER_ARGUMENT(buckets->links);
        list[count++] = BUFFER_ARGUMENT(buckets->heads);
        list[count++] = VALUE_ARGUMENT(buckets->segment_bits);
    }
    return kernel_set_arguments(kernel, list, count);
}

static bool enqueue(const struct launcher *launcher, cl_kernel kernel, const struct launch *launch,
                    cl_event *done, struct error *error)
{
    const size_t groups =
        launcher_is_portable(launcher) ? launch->groups.count - 1 : launcher_cpu_groups(launcher);
    const size_t items = groups * launcher->group_size;
    if (!succeeded(launcher, set_arguments(launcher, kernel, launch), "set the kernel's arguments",
                   error))
        return false;
    return succeeded(launcher,
                     clEnqueueNDRangeKernel(launcher->device->queue, kernel, 1, NULL, &items,
                                            &launcher->group_size, 0, NULL, done),
                     "launch the kernel", error);
}

static bool send_packets(const struct launcher *launcher, struct launch *launch,
                         struct error *error)
{
    if (launcher_is_portable(launcher)) {
        const struct group_shape shape = {crews_of_a_packet(launcher, 0), launcher->design.patched};
        groups_pack(&launch->packets, &launch->groups, &launcher->data, shape);
        if (!buffer_send(&launch->group_buffer, launcher->device, launch->groups.items,
                         launch->groups.count * sizeof *launch->groups.items, error))
            return false;
    }
    return buffer_send(&launch->packet_buffer, launcher->device, launch->packets.items,
                       launch->packets.count * sizeof *launch->packets.items, error);
}

/* Clears four words of the totals. */
static bool clear_counters(struct launcher *launcher, size_t first, struct error *error)
{
    return buffer_zero(&launcher->totals, launcher->device, first * sizeof(cl_uint),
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
static double seconds_of(struct launcher *launcher, const struct launch *launch)
{
    const uint64_t queued = time_of(launch->done, CL_PROFILING_COMMAND_QUEUED),
                   start = MAX(queued, launcher->last_end),
                   end = time_of(launch->done, CL_PROFILING_COMMAND_END);
    const double by_device = queued && end > start ? (double)(end - start) * 1e-9 : 0;
    const double now = machine_clock(), least = now - fmax(launch->began, launcher->last_done);
    launcher->last_end = end;
    launcher->last_done = now;
    return CLAMP(by_device, fmax(least, launch->sending_seconds), now - launch->began);
}

static bool await_launch(struct launcher *launcher, struct launch *launch, struct error *error)
{
    if (!launch->done)
        return true;
    const bool ok =
        succeeded(launcher, device_await(launcher->device, launch->done), "run the kernel", error);
    if (ok)
        pace_learn(&launcher->pace, launch->samples, seconds_of(launcher, launch));
    clReleaseEvent(launch->done);
    launch->done = NULL;
    return ok;
}

/* Waits for all launches, and takes over the carries that they noted. */
static bool await_all(struct launcher *launcher, uint32_t totals[TOTALS_WORDS], struct error *error)
{
    for (unsigned k = 0; k < LAUNCHES_IN_FLIGHT; k++)
        if (!await_launch(launcher,
                          &launcher->launches[(launcher->next_launch + k) % LAUNCHES_IN_FLIGHT],
                          error))
            return false;
    if (!buffer_read(&launcher->totals, launcher->device, 0, TOTALS_WORDS * sizeof *totals, totals,
                     error))
        return false;
    launcher->carries_fetched = launcher->submitted;
    if (!totals[CARRY_COUNT])
        return true;
    if (!sums_fetch_carries(&launcher->sums, totals[CARRY_COUNT], error))
        return false;
    return clear_counters(launcher, CARRY_COUNT, error);
}

bool launcher_submit(struct launcher *launcher, struct error *error)
{
    struct launch *launch = &launcher->launches[launcher->next_launch];
    uint32_t totals[TOTALS_WORDS];
    if (!send_packets(launcher, launch, error))
        return false;
    if (!clear_counters(launcher, NEXT_PACKET, error))
        return false;
    const uint64_t unfetched = launcher->submitted - launcher->carries_fetched + launch->samples;
    if (unfetched > SAMPLES_BETWEEN_FETCHES && !await_all(launcher, totals, error))
        return false;
    launcher->next_launch = (launcher->next_launch + 1) % LAUNCHES_IN_FLIGHT;
    launcher->submitted += launch->samples;
    launcher->sums.are_zero = launcher->sums.are_zero && !launch->samples;
    launch->began = machine_clock();
    if (!enqueue(launcher, launcher->walk, launch, launcher->empty_buckets ? NULL : &launch->done,
                 error))
        return false;
    if (launcher->empty_buckets &&
        !enqueue(launcher, launcher->empty_buckets, launch, &launch->done, error))
        return false;
    const cl_int flushed = clFlush(launcher->device->queue);
    launch->sending_seconds = machine_clock() - launch->began;
    return succeeded(launcher, flushed, "launch the kernel", error);
}

bool launcher_await_room(struct launcher *launcher, struct error *error)
{
    return await_launch(launcher, &launcher->launches[launcher->next_launch], error);
}

bool launcher_finish(struct launcher *launcher, uint64_t tallies[TALLIES], struct error *error)
{
    uint32_t totals[TOTALS_WORDS];
    if (!await_all(launcher, totals, error))
        return false;
    for (size_t k = 0; k < TALLIES; k++)
        tallies[k] = (uint64_t)totals[2 * k + 1] << 32 | totals[2 * k];
    if (tallies[TALLY_SAMPLES] != launcher->submitted)
        return fail(error, STATUS_DEVICE,
                    "%s: the device made %" PRIu64 " samples where %" PRIu64
                    " were asked for; `chaoswalk devices --test` checks it",
                    launcher->device->info.name, tallies[TALLY_SAMPLES], launcher->submitted);
    return true;
}

bool launcher_walk_packets(struct launcher *launcher, const struct packet *packets, size_t count,
                           uint64_t samples, uint64_t tallies[TALLIES], struct error *error)
{
    struct launch *launch = &launcher->launches[launcher->next_launch];
    launch->packets.count = 0;
    launch->samples = samples;
    for (size_t k = 0; k < count; k++)
        APPEND(launch->packets, packets[k]);
    return launcher_submit(launcher, error) && launcher_finish(launcher, tallies, error);
}

void launcher_abandon_launches(struct launcher *launcher)
{
    clFinish(launcher->device->queue);
    for (unsigned k = 0; k < LAUNCHES_IN_FLIGHT; k++) {
        if (launcher->launches[k].done)
            clReleaseEvent(launcher->launches[k].done);
        launcher->launches[k].done = NULL;
    }
}
