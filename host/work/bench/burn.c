#include "work/bench/burn.h"

#include <math.h>
#include <stdatomic.h>
#include <stdlib.h>

#include "base/machine.h"
#include "base/parallel.h"

/* A device rests while a timing is checked, so timings are long; but a short burn has short ones.
 */
enum { FEWEST_TIMINGS = 40 };
#define SHORTEST_TIMING 0.1
#define LONGEST_TIMING 2.5

/* One case on one device. */
struct burning_case {
    const struct bench_case *wanted;
    struct trial trial;
    struct rounds rounds;
    LIST(double) rates;
    double samples, compile_seconds;
};

struct burning_device {
    struct team alone;
    struct burning_case *cases;
    size_t count;
    json_t *laps;
    bool failed;
    struct error error;
};

struct burn {
    const struct bench_options *options;
    struct burning_device *devices;
    double began;
    atomic_bool has_failed;
};

/* Plans and compiles every case before the clock starts. */
static bool prepare(struct burning_device *device, struct member *member, const case_list *cases,
                    struct error *error)
{
    *device = (struct burning_device){{.turn = TURN_INITIALIZER, .members = member, .count = 1},
                                      NEW(struct burning_case, cases->count),
                                      .laps = json_array()};
    bool ok = true;
    for (size_t k = 0; ok && k < cases->count; k++) {
        struct burning_case *next = &device->cases[device->count];
        next->wanted = &cases->items[k];
        ok = trial_open(&next->trial, &device->alone, &next->wanted->trial, error);
        next->compile_seconds = next->trial.renderer.compiling_seconds;
        trial_unload(&next->trial);
        if (ok && case_is_possible(next->wanted, &next->trial))
            device->count++;
        else
            trial_close(&next->trial);
    }
    return ok;
}

static void release(struct burning_device *device)
{
    for (size_t k = 0; k < device->count; k++) {
        trial_close(&device->cases[k].trial);
        free(device->cases[k].rates.items);
    }
    free(device->cases);
    json_decref(device->laps);
}

static bool load_case(const struct burn *burn, struct burning_case *burning, struct error *error)
{
    const double seconds =
        CLAMP(burn->options->burn_seconds / FEWEST_TIMINGS, SHORTEST_TIMING, LONGEST_TIMING);
    if (burning->rates.count)
        return rounds_resume(&burning->rounds, error);
    return trial_load(&burning->trial, error) &&
           rounds_begin(&burning->rounds, &burning->trial, burning->wanted->work, seconds, error);
}

static bool burn_case(const struct burn *burn, struct burning_case *burning, struct error *error)
{
    struct timing timing;
    const bool ok = load_case(burn, burning, error) &&
                    rounds_time(&burning->rounds, &timing, error) &&
                    rounds_verify(&burning->rounds, error);
    trial_unload(&burning->trial);
    if (!ok)
        return false;
    APPEND(burning->rates, timing.samples / timing.seconds);
    burning->samples += timing.samples;
    return true;
}

/* A lap's rate is the geometric mean of its cases', as the score is. */
static void note_lap(const struct burn *burn, struct burning_device *device)
{
    const struct device_info *info = &device->alone.members->device.info;
    const double seconds = machine_clock() - burn->began;
    double sum = 0;
    for (size_t k = 0; k < device->count; k++)
        sum += log(device->cases[k].rates.items[json_array_size(device->laps)]);
    const double rate = exp(sum / (double)device->count);
    json_array_append_new(device->laps,
                          json_pack("{s:i, s:o, s:o}", "device", info->number, "seconds",
                                    json_figure(seconds), "samples_per_second", json_figure(rate)));
    if (!burn->options->quiet)
        inform("%6.0f s  device %u, %s: %.1f million samples a second, counts right", seconds,
               info->number, info->name, rate / 1e6);
}

/* A device makes at least one whole lap, unless another has failed. */
static bool is_over(const struct burn *burn, const struct burning_device *device)
{
    return burn->has_failed || (json_array_size(device->laps) &&
                                machine_clock() - burn->began >= burn->options->burn_seconds);
}

static void burn_device(void *context, size_t index, unsigned thread)
{
    struct burn *burn = context;
    struct burning_device *device = &burn->devices[index];
    (void)thread;
    for (size_t k = 0; !is_over(burn, device); k = (k + 1) % device->count) {
        if (!burn_case(burn, &device->cases[k], &device->error)) {
            error_prefix(&device->error, "after %.0f s on device %u", machine_clock() - burn->began,
                         device->alone.members->device.info.number);
            device->failed = true;
            burn->has_failed = true;
        } else if (k + 1 == device->count) {
            note_lap(burn, device);
        }
    }
}

/* If several devices have failed, the others are named in warnings. */
static bool report_failures(const struct burn *burn, size_t count, struct error *error)
{
    bool ok = true;
    for (const struct burning_device *device = burn->devices; device < burn->devices + count;
         device++) {
        if (device->failed && ok)
            *error = device->error;
        else if (device->failed)
            warn("%s", device->error.message);
        ok = ok && !device->failed;
    }
    return ok;
}

static json_t *entry_of(const struct burning_device *device)
{
    const struct ceilings none = {NAN, NAN};
    json_t *results = json_array();
    for (const struct burning_case *burning = device->cases;
         burning < device->cases + device->count; burning++) {
        const struct measurement measured = {.rates = burning->rates.items,
                                             .count = burning->rates.count,
                                             .samples = burning->samples,
                                             .compile_seconds = burning->compile_seconds,
                                             .write_seconds = NAN,
                                             .samples_to_clean = NAN,
                                             .ceilings = none};
        json_array_append_new(results, result_make(burning->wanted, &burning->rounds, &measured));
    }
    return run_device_entry(&device->alone.members->device, none, results);
}

static json_t *run_of(const struct burn *burn, size_t count)
{
    json_t *devices = json_array(), *rates = json_array();
    for (size_t k = 0; k < count; k++) {
        json_array_append_new(devices, entry_of(&burn->devices[k]));
        json_array_extend(rates, burn->devices[k].laps);
    }
    json_t *run = run_make(burn->options, devices);
    json_object_set_new(run, "burn_seconds", json_figure(machine_clock() - burn->began));
    json_object_set_new(run, "rates", rates);
    return run;
}

bool burn_team(struct team *team, const struct bench_options *options, json_t **run,
               struct error *error)
{
    struct burn burn = {options, NEW(struct burning_device, team->count)};
    const case_list cases = suite_cases(team, options);
    bool ok = true;
    for (size_t k = 0; ok && k < team->count; k++)
        ok = prepare(&burn.devices[k], &team->members[k], &cases, error);
    if (ok) {
        burn.began = machine_clock();
        parallel_for(team->count, (unsigned)team->count, burn_device, &burn);
        ok = report_failures(&burn, team->count, error);
    }
    if (ok)
        *run = run_of(&burn, team->count);
    for (size_t k = 0; k < team->count; k++)
        release(&burn.devices[k]);
    free(burn.devices);
    free(cases.items);
    return ok;
}
