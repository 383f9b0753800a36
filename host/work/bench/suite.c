#include "work/bench/suite.h"

#include <math.h>
#include <string.h>

#include "base/json.h"
#include "base/version.h"
#include "work/bench/trial.h"
#include "work/bench/tune.h"
#include "work/render/forecast.h"

enum { CHECKED_SAMPLES = 20011, LARGEST_WRITTEN = 4096 * 4096 };

#define CLEAN_GRAIN 2 /* in 255ths */

struct suite_case {
    const char *scene, *size, *color, *sampling;
    bool quick, portable; /* whether it is in the quick suite; and run in both kernels on a CPU */
    bool to_clean;        /* whether the time to a clean picture is found too */
};

static const struct suite_case SUITE[] = {
    {"fern", "128x128", "map", "focused"},
    {"fern", "1024x1024", "map", "focused", true},
    {"fern", "4096x4096", "map", "focused", true, true, true},
    {"fern", "4096x4096", "map", "guided", .to_clean = true},
    {"fern", "16384x16384", "map", "focused"},
    {"fern", "128x128", "map", "plain"},
    {"fern", "1024x1024", "map", "plain", true},
    {"fern", "4096x4096", "map", "plain", true, true},
    {"fern", "8192x8192", "map", "plain"},
    {"fern", "8192x8192", "gray", "focused"},
    {"fern", "4096x4096", "gray", "plain"},
    {"markov", "4096x4096", "map", "focused"},
    {"leaf", "4096x4096", "map", "focused", .to_clean = true},
    {"leaf", "4096x4096", "map", "guided", .to_clean = true},
    {"leaf", "4096x4096", "map", "plain"},
    {"graph", "4096x4096", "map", "focused"},
    {"julia", "2048x2048", "map", "plain", .to_clean = true},
    {"julia", "2048x2048", "map", "guided", .to_clean = true},
    {"swirl", "2048x2048", "map", "plain"},
    {"flame", "2048x2048", "map", "plain", true, .to_clean = true},
    {"flame", "2048x2048", "map", "guided", true, .to_clean = true},
};

struct bench {
    struct team *team;
    const struct bench_options *options;
    enum kernel_kind kernel;
    unsigned repeats;
    double seconds;
    double walk_ceiling, scatter_ceiling; /* samples a second with no histogram, and with no walk */
    json_t *results;
};

static bool measure_ceiling(const struct bench *bench, struct kernel_choice kernel, double *ceiling,
                            struct error *error)
{
    const struct trial_case wanted = {"fern", NULL, "4096x4096", "gray", "focused", kernel};
    struct trial trial;
    struct rate rate = {0};
    bool ok = trial_open(&trial, bench->team, &wanted, error);
    if (ok)
        ok = trial_time(&trial, bench->repeats, bench->seconds, &rate, error);
    *ceiling = rate.median;
    trial_close(&trial);
    return ok;
}

static json_t *result_of(const struct bench *bench, const struct trial_case *wanted,
                         const struct trial *trial, struct rate rate, double writing)
{
    const struct look *look = &trial->recipe.scene.look;
    struct text devices = {0}, kernels = {0};
    team_describe(bench->team, &devices, &kernels);
    json_t *result = json_pack(
        "{s:o, s:o, s:s, s:s, s:s, s:f, s:f, s:f, s:f, s:f, s:f, s:o, s:s}", "scene",
        json_text(wanted->scene), "size", json_sprintf("%ux%u", look->width, look->height),
        "kernel", text_string(&kernels), "sampling", sampler_name(trial->plan.identity.sampler),
        "color", wanted->color, "samples_per_second", rate.median, "slowest", rate.least, "fastest",
        rate.most, "share_of_walk", rate.median / bench->walk_ceiling, "share_of_scatter",
        rate.median / bench->scatter_ceiling, "compile_seconds", trial->renderer.compiling_seconds,
        "write_seconds", json_figure(writing), "verified", "counts");
    text_free(&devices);
    text_free(&kernels);
    return result;
}

/* The samples are forecast, as --noise does it. A scene that has no grain to judge gets NaN. */
static bool find_time_to_clean(struct trial *trial, double rate, double *seconds,
                               struct error *error)
{
    struct forecast forecast = {NAN};
    renderer_close(&trial->renderer);
    const bool ok =
        forecast_grain(&trial->recipe.scene, CLEAN_GRAIN, trial->renderer.team, &forecast, error);
    *seconds = forecast.samples / rate;
    return ok || error->status == STATUS_INPUT;
}

static bool measure_case(struct bench *bench, const struct trial_case *wanted, struct trial *trial,
                         bool to_clean, struct error *error)
{
    const struct canvas *canvas = &trial->plan.canvas;
    struct rate rate = {0};
    double writing = 0, clean = NAN;
    if (!bench->options->quiet)
        inform("%s %s %s %s", wanted->scene, wanted->size, wanted->color, wanted->sampling);
    if (!trial_check(trial, CHECKED_SAMPLES, error))
        return false;
    if (!trial_time(trial, bench->repeats, bench->seconds, &rate, error))
        return false;
    if (!trial_collect(trial, (uint64_t)canvas->width * canvas->height <= LARGEST_WRITTEN, &writing,
                       error))
        return false;
    json_t *result = result_of(bench, wanted, trial, rate, writing);
    json_array_append_new(bench->results, result);
    if (to_clean && !find_time_to_clean(trial, rate.median, &clean, error))
        return false;
    json_object_set_new(result, "seconds_to_clean", json_figure(clean));
    return true;
}

/* A scene that cannot have the wanted sampling would only repeat another case, and is left out. */
static bool run_case(struct bench *bench, const struct trial_case *wanted, bool to_clean,
                     struct error *error)
{
    struct trial trial;
    bool ok = trial_open(&trial, bench->team, wanted, error);
    if (ok && strcmp(wanted->sampling, sampler_name(trial.plan.identity.sampler)) == 0)
        ok = measure_case(bench, wanted, &trial, to_clean, error);
    trial_close(&trial);
    return ok;
}

static bool run_suite(struct bench *bench, struct error *error)
{
    const bool both_kernels = bench->kernel == KERNEL_AUTO && !bench->options->quick &&
                              device_suits_cpu_kernel(&bench->team->members->device.info);
    bool ok = true;
    for (const struct suite_case *row = SUITE; ok && row < SUITE + COUNT_OF(SUITE); row++) {
        struct trial_case wanted = {row->scene, NULL,          row->size,
                                    row->color, row->sampling, {bench->kernel}};
        if (bench->options->quick && !row->quick)
            continue;
        ok = run_case(bench, &wanted, row->to_clean, error);
        wanted.kernel.kind = KERNEL_PORTABLE;
        if (ok && both_kernels && row->portable)
            ok = run_case(bench, &wanted, false, error);
    }
    return ok;
}

static bool run_own_scene(struct bench *bench, const struct recipe *recipe, struct error *error)
{
    static const char *const SIZES[] = {"1024x1024", "4096x4096"};
    static const char *const COLORS[] = {"map", "state", "density", "gray"};
    static const char *const SAMPLINGS[] = {"focused", "plain", "guided"};
    const char *size = bench->options->size;
    const size_t sizes = size || bench->options->quick ? 1 : COUNT_OF(SIZES);
    bool ok = true;
    for (size_t i = 0; i < sizes; i++) {
        for (size_t k = 0; ok && k < COUNT_OF(SAMPLINGS); k++) {
            const struct trial_case wanted = {
                recipe->scene.origin,   &recipe->document,
                size ? size : SIZES[i], COLORS[recipe->scene.look.coloring],
                SAMPLINGS[k],           {bench->kernel}};
            ok = run_case(bench, &wanted, true, error);
        }
    }
    return ok;
}

static json_t *describe_run(const struct bench *bench)
{
    const struct device *device = &bench->team->members->device;
    struct text names = {0};
    for (size_t k = 0; k < bench->team->count; k++)
        text_add_item(&names, bench->team->members[k].device.info.name);
    json_t *run = json_pack(
        "{s:i, s:s, s:o, s:o, s:o, s:b, s:i, s:o, s:{s:f, s:f}, s:O}", "suite", SUITE_VERSION,
        "version", CHAOSWALK_VERSION, "device", json_text(names.data), "platform",
        json_text(device->info.platform_name), "driver", json_text(device->info.driver), "quick",
        bench->options->quick, "repeats", bench->repeats, "tuning", tuning_to_json(&device->tuning),
        "ceilings", "walk", bench->walk_ceiling, "scatter", bench->scatter_ceiling, "results",
        bench->results);
    text_free(&names);
    return run;
}

bool bench_run(struct team *team, const struct bench_options *options, json_t **run,
               struct error *error)
{
    struct bench bench = {team,
                          options,
                          team->kernel.kind,
                          options->quick ? 3 : 5,
                          options->quick ? 0.1 : 0.25,
                          .results = json_array()};
    bool ok = team_open(team, error);
    if (ok && !options->quick)
        ok = tune_team(team, false, error);
    if (ok)
        ok = measure_ceiling(&bench, (struct kernel_choice){bench.kernel, WALK_ALONE},
                             &bench.walk_ceiling, error);
    if (ok)
        ok = measure_ceiling(&bench, (struct kernel_choice){bench.kernel, SCATTER_ALONE},
                             &bench.scatter_ceiling, error);
    for (size_t k = 0; ok && k < options->scene_count; k++)
        ok = run_own_scene(&bench, &options->scenes[k], error);
    if (ok && options->scene_count == 0)
        ok = run_suite(&bench, error);
    *run = ok ? describe_run(&bench) : NULL;
    json_decref(bench.results);
    return ok;
}
