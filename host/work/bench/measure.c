#include "work/bench/measure.h"

#include <math.h>
#include <stdlib.h>

#include "work/bench/tune.h"
#include "work/render/forecast.h"

enum { QUICK_REPEATS = 3, FULL_REPEATS = 5, LARGEST_WRITTEN = 4096 * 4096 };

/* Seconds. A scored case always has the full timing, so that quick scores compare with others. */
#define QUICK_TIMING 0.1
#define FULL_TIMING 0.25

#define CLEAN_GRAIN 2 /* in 255ths */

struct bench {
    const struct bench_options *options;
    enum kernel_kind kernel;
    unsigned repeats;
    double seconds; /* of a timing */
    case_list cases;
    double *samples_to_clean; /* of each case; 0 until a device has found them, for all devices */
};

static bool measure_ceiling(const struct bench *bench, struct team *alone, enum kernel_part part,
                            double *ceiling, struct error *error)
{
    const struct trial_case wanted = {"fern", NULL,      "4096x4096",
                                      "gray", "focused", {bench->kernel, part}};
    struct trial trial;
    struct rate rate = {0};
    bool ok = trial_open(&trial, alone, &wanted, error);
    if (ok)
        ok = trial_time(&trial, bench->repeats, bench->seconds, &rate, error);
    *ceiling = rate.median;
    trial_close(&trial);
    return ok;
}

/* The samples are forecast, as --noise does it. A scene that has no grain to judge gets NaN. */
static bool find_samples_to_clean(struct trial *trial, double *samples, struct error *error)
{
    struct forecast forecast = {NAN};
    trial_unload(trial);
    const bool ok =
        forecast_grain(&trial->recipe.scene, CLEAN_GRAIN, trial->renderer.team, &forecast, error);
    *samples = forecast.samples;
    return ok || error->status == STATUS_INPUT;
}

static bool is_worth_writing(const struct trial *trial)
{
    const struct canvas *canvas = &trial->plan.canvas;
    return trial_is_whole(trial) && (uint64_t)canvas->width * canvas->height <= LARGEST_WRITTEN;
}

static bool measure_case(struct bench *bench, size_t index, struct trial *trial,
                         struct ceilings ceilings, json_t *results, struct error *error)
{
    const struct bench_case *wanted = &bench->cases.items[index];
    double rates[FULL_REPEATS], *to_clean = &bench->samples_to_clean[index];
    struct measurement measured = {rates, .compile_seconds = trial->renderer.compiling_seconds,
                                   .write_seconds = NAN, .ceilings = ceilings};
    struct rounds rounds;
    if (!bench->options->quiet)
        inform("%s %s %s %s", wanted->trial.scene, wanted->trial.size, wanted->trial.color,
               wanted->trial.sampling);
    if (!rounds_begin(&rounds, trial, wanted->work,
                      wanted->is_scored ? FULL_TIMING : bench->seconds, error))
        return false;
    while (measured.count < bench->repeats) {
        struct timing timing;
        if (!rounds_time(&rounds, &timing, error))
            return false;
        rates[measured.count++] = timing.samples / timing.seconds;
        measured.samples += timing.samples;
    }
    if (!rounds_verify(&rounds, error))
        return false;
    if (is_worth_writing(trial) && !trial_time_writing(trial, &measured.write_seconds, error))
        return false;
    if (wanted->to_clean && *to_clean == 0 && !find_samples_to_clean(trial, to_clean, error))
        return false;
    measured.samples_to_clean = wanted->to_clean ? *to_clean : NAN;
    json_array_append_new(results, result_make(wanted, &rounds, &measured));
    return true;
}

static bool measure_member(struct bench *bench, struct member *member, json_t *devices,
                           struct error *error)
{
    struct team alone = {.turn = TURN_INITIALIZER, .members = member, .count = 1};
    struct ceilings ceilings;
    if (!bench->options->quiet)
        inform("device %u, %s", member->device.info.number, member->device.info.name);
    if (!bench->options->quick && !tune_team(&alone, false, error))
        return false;
    if (!measure_ceiling(bench, &alone, WALK_ALONE, &ceilings.walk, error) ||
        !measure_ceiling(bench, &alone, SCATTER_ALONE, &ceilings.scatter, error))
        return false;
    json_t *results = json_array();
    bool ok = true;
    for (size_t k = 0; ok && k < bench->cases.count; k++) {
        struct trial trial;
        ok = trial_open(&trial, &alone, &bench->cases.items[k].trial, error);
        if (ok && case_is_possible(&bench->cases.items[k], &trial))
            ok = measure_case(bench, k, &trial, ceilings, results, error);
        trial_close(&trial);
    }
    json_array_append_new(devices, run_device_entry(&member->device, ceilings, results));
    return ok;
}

bool measure_team(struct team *team, const struct bench_options *options, json_t **run,
                  struct error *error)
{
    struct bench bench = {options, team->kernel.kind, options->quick ? QUICK_REPEATS : FULL_REPEATS,
                          options->quick ? QUICK_TIMING : FULL_TIMING, suite_cases(team, options)};
    json_t *devices = json_array();
    bool ok = true;
    bench.samples_to_clean = NEW(double, bench.cases.count);
    for (size_t k = 0; ok && k < team->count; k++)
        ok = measure_member(&bench, &team->members[k], devices, error);
    if (ok)
        *run = run_make(options, json_incref(devices));
    json_decref(devices);
    free(bench.samples_to_clean);
    free(bench.cases.items);
    return ok;
}
