#include "work/bench/present.h"

#include <math.h>

#include "base/csv.h"
#include "work/bench/run.h"

enum { MOST_LAPS_SHOWN = 20 };

static void add_case(struct text *out, const json_t *result)
{
    text_printf(out, "%-10s %-12s %-6s %-9s %-9s", json_string_of(result, "scene"),
                json_string_of(result, "size"), json_string_of(result, "color"),
                json_string_of(result, "sampling"), json_string_of(result, "kernel"));
}

static void add_case_heading(struct text *out)
{
    text_printf(out, "%-10s %-12s %-6s %-9s %-9s", "scene", "size", "color", "sampling", "kernel");
}

static void add_figure(struct text *out, int width, int decimals, double figure)
{
    if (isnan(figure))
        text_printf(out, "%*s", width, "-");
    else
        text_printf(out, "%*.*f", width, decimals, figure);
}

static void add_results(struct text *out, const json_t *results)
{
    add_case_heading(out);
    text_add(out, "     M/s  spread  of walk  of scatter  compile s  write s  s to clean\n");
    for (size_t k = 0; k < json_array_size(results); k++) {
        const json_t *result = json_array_get(results, k);
        add_case(out, result);
        text_printf(out, "%8.1f %6.0f%%", result_rate(result) / 1e6, 100 * result_spread(result));
        add_figure(out, 9, 2, json_amount(result, "share_of_walk"));
        add_figure(out, 12, 2, json_amount(result, "share_of_scatter"));
        add_figure(out, 11, 2, json_amount(result, "compile_seconds"));
        add_figure(out, 9, 2, json_amount(result, "write_seconds"));
        add_figure(out, 12, 2, json_amount(result, "seconds_to_clean"));
        text_add(out, json_is_true(json_object_get(result, "scored")) ? "  *\n" : "\n");
    }
}

/* Of a long burn, laps are shown at even distances back from the last. */
static void add_laps(struct text *out, const json_t *rates, double device)
{
    size_t left = 0;
    for (size_t k = 0; k < json_array_size(rates); k++)
        left += json_amount(json_array_get(rates, k), "device") == device;
    const size_t distance = MAX(DIVIDE_UP(left, MOST_LAPS_SHOWN), 1);
    text_add(out, "\n seconds       M/s\n");
    for (size_t k = 0; k < json_array_size(rates); k++) {
        const json_t *lap = json_array_get(rates, k);
        if (json_amount(lap, "device") == device && --left % distance == 0)
            text_printf(out, "%8.1f %9.1f\n", json_amount(lap, "seconds"), result_rate(lap) / 1e6);
    }
}

static void add_device(struct text *out, const json_t *device, const json_t *rates)
{
    const json_t *ceilings = json_object_get(device, "ceilings");
    text_printf(out, "\nDevice %.0f, %s (%s %s): %.0f units, %.1f GiB\n",
                json_amount(device, "number"), json_string_of(device, "name"),
                json_string_of(device, "platform"), json_string_of(device, "driver"),
                json_amount(device, "units"), json_amount(device, "memory") / (1 << 30));
    if (!isnan(json_amount(ceilings, "walk")))
        text_printf(out,
                    "Ceilings, in millions of samples a second: walking alone %.0f, scattering "
                    "alone %.0f\n",
                    json_amount(ceilings, "walk") / 1e6, json_amount(ceilings, "scatter") / 1e6);
    text_add(out, "\n");
    add_results(out, json_object_get(device, "results"));
    if (rates)
        add_laps(out, rates, json_amount(device, "number"));
}

static void add_scores(struct text *out, const json_t *run)
{
    const json_t *devices = json_object_get(run, "devices");
    text_printf(out, "\nScore (version %.0f), the geometric mean of the cases marked *:\n",
                json_amount(run, "score_version"));
    for (size_t k = 0; k < json_array_size(devices); k++) {
        const json_t *device = json_array_get(devices, k);
        add_figure(out, 10, 1, json_amount(device, "score"));
        text_printf(out, "  device %.0f, %s\n", json_amount(device, "number"),
                    json_string_of(device, "name"));
    }
    if (json_array_size(devices) > 1) {
        add_figure(out, 10, 1, json_amount(run, "score"));
        text_add(out, "  in all\n");
    }
}

static bool has_scored_case(const json_t *results)
{
    for (size_t k = 0; k < json_array_size(results); k++)
        if (json_is_true(json_object_get(json_array_get(results, k), "scored")))
            return true;
    return false;
}

void run_as_table(const json_t *run, struct text *out)
{
    const json_t *devices = json_object_get(run, "devices"), *rates = json_object_get(run, "rates");
    text_printf(out, "chaoswalk %s, suite %.0f%s\n", json_string_of(run, "version"),
                json_amount(run, "suite"),
                json_is_true(json_object_get(run, "quick")) ? ", quick" : "");
    for (size_t k = 0; k < json_array_size(devices); k++)
        add_device(out, json_array_get(devices, k), rates);
    if (has_scored_case(json_object_get(run, "results")))
        add_scores(out, run);
    if (rates)
        text_printf(out, "\nNo wrong count in %.0f seconds.\n", json_amount(run, "burn_seconds"));
}

static void add_csv_heading(struct text *out, const char *const *columns)
{
    for (size_t k = 0; columns[k]; k++)
        csv_add(out, columns[k], k == 0);
    text_add(out, "\n");
}

/* A column that the row lacks is taken from its device, or else from the run. */
static void add_csv_row(struct text *out, const char *const *columns, const json_t *row,
                        const json_t *device, const json_t *run)
{
    json_t *fields = json_object();
    json_object_update(fields, (json_t *)run);
    json_object_update(fields, (json_t *)device);
    json_object_update(fields, (json_t *)row);
    json_object_set(fields, "device", json_object_get(device, "name"));
    json_object_set(fields, "device_number", json_object_get(device, "number"));
    for (size_t k = 0; columns[k]; k++)
        csv_add_json(out, json_object_get(fields, columns[k]), k == 0);
    text_add(out, "\n");
    json_decref(fields);
}

void run_as_csv(const json_t *run, struct text *out)
{
    const json_t *devices = json_object_get(run, "devices"), *rates = json_object_get(run, "rates");
    const char *const *columns =
        rates ? WORDS("device_number", "device", "seconds", "samples_per_second")
              : WORDS("scene", "size", "color", "sampling", "kernel", "samples_per_second",
                      "slowest", "fastest", "share_of_walk", "share_of_scatter", "compile_seconds",
                      "write_seconds", "verified", "device", "platform", "driver", "version",
                      "suite", "seconds_to_clean", "device_number", "score", "score_version",
                      "samples", "checksum", "date");
    add_csv_heading(out, columns);
    for (size_t i = 0; i < json_array_size(devices); i++) {
        const json_t *device = json_array_get(devices, i),
                     *rows = rates ? rates : json_object_get(device, "results");
        for (size_t k = 0; k < json_array_size(rows); k++) {
            const json_t *row = json_array_get(rows, k);
            if (!rates || json_amount(row, "device") == json_amount(device, "number"))
                add_csv_row(out, columns, row, device, run);
        }
    }
}

/* One run's rate for a case of the first, and their ratio. */
static void add_compared(struct text *out, const json_t *entry, const json_t *model)
{
    const json_t *rows = json_object_get(entry, "results"), *found = NULL;
    for (size_t k = 0; !found && k < json_array_size(rows); k++)
        if (results_match(model, json_array_get(rows, k), ""))
            found = json_array_get(rows, k);
    add_figure(out, 11, 1, json_amount(found, "after") / 1e6);
    add_figure(out, 7, 2, json_amount(found, "ratio"));
    text_add(out, json_is_false(json_object_get(found, "beyond_spread")) ? "~" : " ");
}

static void add_overall(struct text *out, const json_t *entries)
{
    text_add(out, "run      score   ratio  of\n");
    for (size_t k = 0; k < json_array_size(entries); k++) {
        const json_t *entry = json_array_get(entries, k);
        text_printf(out, "%3zu", k + 1);
        add_figure(out, 11, 1, json_amount(entry, "score"));
        add_figure(out, 8, 2, json_amount(entry, "ratio"));
        text_printf(out, "  %-6s  %s: %s\n", json_string_of(entry, "ratio_of"),
                    json_string_of(entry, "file"), json_string_of(entry, "device"));
    }
}

void comparison_as_table(const json_t *comparison, struct text *out)
{
    const json_t *entries = json_object_get(comparison, "runs"),
                 *cases = json_object_get(json_array_get(entries, 0), "results");
    add_case_heading(out);
    for (size_t k = 0; k < json_array_size(entries); k++)
        text_printf(out, "%6zu: M/s%s", k + 1, k ? "  ratio " : "");
    text_add(out, "\n");
    for (size_t i = 0; i < json_array_size(cases); i++) {
        const json_t *model = json_array_get(cases, i);
        add_case(out, model);
        add_figure(out, 11, 1, json_amount(model, "before") / 1e6);
        for (size_t k = 1; k < json_array_size(entries); k++)
            add_compared(out, json_array_get(entries, k), model);
        text_add(out, "\n");
    }
    text_add(out, "A ratio marked ~ is within the spread.\n\n");
    add_overall(out, entries);
}
