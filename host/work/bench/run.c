#include "work/bench/run.h"

#include <inttypes.h>
#include <math.h>
#include <string.h>
#include <time.h>

#include "base/encoding.h"
#include "base/machine.h"
#include "base/version.h"
#include "system/name.h"
#include "work/bench/tune.h"

#define WIDE_SPREAD 0.15

static void set_figure(json_t *object, const char *key, double value)
{
    json_object_set_new(object, key, json_figure(value));
}

double result_rate(const json_t *result)
{
    return json_amount(result, "samples_per_second");
}

double result_spread(const json_t *result)
{
    return (json_amount(result, "fastest") - json_amount(result, "slowest")) / result_rate(result);
}

bool results_match(const json_t *a, const json_t *b, const char *except)
{
    static const char *const KEYS[] = {"scene", "size", "color", "sampling", "kernel"};
    for (size_t k = 0; k < COUNT_OF(KEYS); k++)
        if (strcmp(KEYS[k], except) != 0 &&
            strcmp(json_string_of(a, KEYS[k]), json_string_of(b, KEYS[k])) != 0)
            return false;
    return true;
}

static void set_rate(json_t *result, struct rate rate, struct ceilings ceilings,
                     double samples_to_clean)
{
    set_figure(result, "samples_per_second", rate.median);
    set_figure(result, "slowest", rate.least);
    set_figure(result, "fastest", rate.most);
    set_figure(result, "spread", result_spread(result));
    set_figure(result, "share_of_walk", rate.median / ceilings.walk);
    set_figure(result, "share_of_scatter", rate.median / ceilings.scatter);
    set_figure(result, "seconds_to_clean", samples_to_clean / rate.median);
}

/* A checksum is text, since many readers of JSON would round a number of 64 bits. */
json_t *result_make(const struct bench_case *wanted, const struct rounds *rounds,
                    const struct measurement *measured)
{
    const struct trial *trial = rounds->trial;
    const struct look *look = &trial->recipe.scene.look;
    const enum kernel_kind kernel = trial->renderer.team->members->launcher.design.kind;
    json_t *result = json_pack(
        "{s:o, s:o, s:s, s:s, s:s, s:b, s:o, s:o, s:s, s:o, s:o, s:o, s:o}", "scene",
        json_text(wanted->trial.scene), "size", json_sprintf("%ux%u", look->width, look->height),
        "kernel", KERNEL_NAMES[kernel], "sampling", wanted->trial.sampling, "color",
        wanted->trial.color, "scored", wanted->is_scored, "samples",
        json_count(rounds->first_walked), "checksum",
        trial_is_whole(trial) ? json_sprintf("%016" PRIx64, rounds->first.checksum) : json_null(),
        "verified", rounds->is_self_checked ? "repeats" : "counts", "timed_samples",
        json_count((uint64_t)measured->samples), "timings",
        json_figures(measured->rates, measured->count), "compile_seconds",
        json_figure(measured->compile_seconds), "write_seconds",
        json_figure(measured->write_seconds));
    set_rate(result, rate_of_timings(measured->rates, measured->count), measured->ceilings,
             measured->samples_to_clean);
    return result;
}

/* NaN if no case is scored, or if one did not fit on the device and so was other work. */
static double score_of(const json_t *results)
{
    double sum = 0, count = 0;
    for (size_t k = 0; k < json_array_size(results); k++) {
        const json_t *result = json_array_get(results, k);
        if (!json_is_true(json_object_get(result, "scored")))
            continue;
        sum += *json_string_of(result, "checksum") ? log(result_rate(result) / 1e6) : NAN;
        count++;
    }
    return count > 0 ? exp(sum / count) : NAN;
}

static json_t *ceilings_to_json(struct ceilings ceilings)
{
    return json_pack("{s:o, s:o}", "walk", json_figure(ceilings.walk), "scatter",
                     json_figure(ceilings.scatter));
}

json_t *run_device_entry(const struct device *device, struct ceilings ceilings, json_t *results)
{
    const struct device_info *info = &device->info;
    return json_pack("{s:i, s:o, s:o, s:s, s:o, s:o, s:i, s:i, s:o, s:o, s:o, s:o}", "number",
                     info->number, "name", json_text(info->name), "score",
                     json_figure(score_of(results)), "type", device_type_name(info), "platform",
                     json_text(info->platform_name), "driver", json_text(info->driver), "units",
                     info->units, "megahertz", info->megahertz, "memory", json_count(info->memory),
                     "tuning", tuning_to_json(&device->tuning), "ceilings",
                     ceilings_to_json(ceilings), "results", results);
}

static const json_t *result_at(const json_t *devices, size_t device, size_t index)
{
    return json_array_get(json_object_get(json_array_get(devices, device), "results"), index);
}

/* One case on all the devices: their rates are added up. */
static json_t *total_result(const json_t *devices, size_t index, struct ceilings ceilings)
{
    const json_t *first = result_at(devices, 0, index);
    json_t *total = json_deep_copy(first);
    struct rate rate = {0};
    struct text kernels = {0};
    for (size_t k = 0; k < json_array_size(devices); k++) {
        const json_t *result = result_at(devices, k, index);
        rate.median += result_rate(result);
        rate.least += json_amount(result, "slowest");
        rate.most += json_amount(result, "fastest");
        if (!strstr(text_string(&kernels), json_string_of(result, "kernel")))
            text_add_item(&kernels, json_string_of(result, "kernel"));
        if (strcmp(json_string_of(result, "verified"), "counts") != 0)
            json_object_set(total, "verified", json_object_get(result, "verified"));
        if (!*json_string_of(result, "checksum"))
            json_object_set_new(total, "checksum", json_null());
    }
    set_rate(total, rate, ceilings, json_amount(first, "seconds_to_clean") * result_rate(first));
    json_object_set_new(total, "kernel", json_text(kernels.data));
    json_object_del(total, "timings");
    json_object_del(total, "timed_samples");
    text_free(&kernels);
    return total;
}

static void set_totals(json_t *run, const json_t *devices)
{
    struct ceilings ceilings = {0};
    struct text names = {0};
    double score = 0;
    for (size_t k = 0; k < json_array_size(devices); k++) {
        const json_t *device = json_array_get(devices, k);
        ceilings.walk += json_amount(json_object_get(device, "ceilings"), "walk");
        ceilings.scatter += json_amount(json_object_get(device, "ceilings"), "scatter");
        score += json_amount(device, "score");
        text_add_item(&names, json_string_of(device, "name"));
    }
    json_t *results = json_array();
    for (size_t k = 0; result_at(devices, 0, k); k++)
        json_array_append_new(results, json_array_size(devices) > 1
                                           ? total_result(devices, k, ceilings)
                                           : json_deep_copy(result_at(devices, 0, k)));
    set_figure(run, "score", score);
    json_object_set_new(run, "device", json_text(text_string(&names)));
    json_object_set_new(run, "ceilings", ceilings_to_json(ceilings));
    json_object_set_new(run, "results", results);
    text_free(&names);
}

static void add_warnings(json_t *warnings, const json_t *device)
{
    const json_t *results = json_object_get(device, "results");
    const double number = json_amount(device, "number");
    size_t wide = 0, partial = 0;
    double widest = 0;
    for (size_t k = 0; k < json_array_size(results); k++) {
        const json_t *result = json_array_get(results, k);
        wide += result_spread(result) > WIDE_SPREAD;
        widest = fmax(widest, result_spread(result));
        partial += !*json_string_of(result, "checksum");
    }
    if (wide)
        json_array_append_new(
            warnings, json_sprintf("the spread on device %.0f is wide, up to %.0f%%, in %zu of %zu "
                                   "cases: it was busy with other work, or its speed changed",
                                   number, 100 * widest, wide, json_array_size(results)));
    if (partial)
        json_array_append_new(
            warnings,
            json_sprintf("device %.0f had memory for only a part of the picture in %zu of "
                         "%zu cases; those have no checksum, and can give no score",
                         number, partial, json_array_size(results)));
}

static json_t *date_to_json(void)
{
    char date[32] = "";
    const time_t now = time(NULL);
    const struct tm *parts = gmtime(&now);
    return parts && strftime(date, sizeof date, "%Y-%m-%dT%H:%M:%SZ", parts) ? json_string(date)
                                                                             : json_null();
}

json_t *run_make(const struct bench_options *options, json_t *devices)
{
    const json_t *first = json_array_get(devices, 0);
    json_t *warnings = json_array();
    for (size_t k = 0; k < json_array_size(devices); k++)
        add_warnings(warnings, json_array_get(devices, k));
    json_t *run =
        json_pack("{s:i, s:i, s:s, s:o, s:{s:s, s:s, s:i}, s:b, s:o, s:o, s:O, s:O, s:O}", "suite",
                  SUITE_VERSION, "score_version", SCORE_VERSION, "version", CHAOSWALK_VERSION,
                  "date", date_to_json(), "system", "name", SYSTEM_NAME, "architecture",
                  SYSTEM_ARCHITECTURE, "cores", machine_cores(), "quick", options->quick, "repeats",
                  json_count(json_array_size(json_object_get(result_at(devices, 0, 0), "timings"))),
                  "warnings", warnings, "platform", json_object_get(first, "platform"), "driver",
                  json_object_get(first, "driver"), "tuning", json_object_get(first, "tuning"));
    set_totals(run, devices);
    json_object_set_new(run, "devices", devices);
    return run;
}

static bool check_run(const char *path, const json_t *run, struct error *error)
{
    const json_t *results = json_object_get(run, "results");
    if (!json_is_array(results))
        return fail(error, STATUS_INPUT, "%s is no run that `chaoswalk bench -o FILE.json` saved",
                    path);
    for (size_t k = 0; k < json_array_size(results); k++)
        if (!(result_rate(json_array_get(results, k)) > 0))
            return fail(error, STATUS_INPUT, "%s: result %zu has no samples_per_second above 0",
                        path, k + 1);
    return true;
}

bool run_load(const char *path, json_t **run, struct error *error)
{
    struct text text = {0};
    json_error_t cause;
    const bool read = encoding_read_file(path, &text, error);
    *run = read ? json_loads(text_string(&text), 0, &cause) : NULL;
    text_free(&text);
    if (!read)
        return false;
    if (!*run)
        return fail(error, STATUS_INPUT, "%s:%d: %s", path, cause.line, cause.text);
    return check_run(path, *run, error);
}
