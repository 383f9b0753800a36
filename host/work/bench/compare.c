#include "work/bench/compare.h"

#include <math.h>
#include <string.h>

#include "work/bench/run.h"

static const json_t *find_result(const json_t *run, const json_t *model, const char *except)
{
    const json_t *results = json_object_get(run, "results");
    for (size_t k = 0; k < json_array_size(results); k++)
        if (results_match(model, json_array_get(results, k), except))
            return json_array_get(results, k);
    return NULL;
}

/*
 * The result of the same case with the same kernel. Failing that, the kernels that the two runs
 * chose first are held against each other, so that a GPU's run compares with a CPU's. May be NULL.
 */
static const json_t *counterpart(const json_t *before, const json_t *old, const json_t *after)
{
    const json_t *same = find_result(after, old, "");
    if (same || find_result(before, old, "kernel") != old)
        return same;
    return find_result(after, old, "kernel");
}

static json_t *row_of(const json_t *old, const json_t *new)
{
    const bool clear = json_amount(new, "slowest") > json_amount(old, "fastest") ||
                       json_amount(new, "fastest") < json_amount(old, "slowest");
    return json_pack("{s:s, s:s, s:s, s:s, s:s, s:s, s:o, s:o, s:o, s:b}", "scene",
                     json_string_of(old, "scene"), "size", json_string_of(old, "size"), "color",
                     json_string_of(old, "color"), "sampling", json_string_of(old, "sampling"),
                     "kernel", json_string_of(old, "kernel"), "after_kernel",
                     json_string_of(new, "kernel"), "before", json_figure(result_rate(old)),
                     "after", json_figure(result_rate(new)), "ratio",
                     json_figure(result_rate(new) / result_rate(old)), "beyond_spread", clear);
}

static bool checksums_differ(const json_t *old, const json_t *new)
{
    const char *a = json_string_of(old, "checksum"), *b = json_string_of(new, "checksum");
    return *a && *b && strcmp(a, b) != 0;
}

static json_t *rows_of(const json_t *before, const json_t *after, const char *path)
{
    const json_t *olds = json_object_get(before, "results");
    json_t *rows = json_array();
    for (size_t k = 0; k < json_array_size(olds); k++) {
        const json_t *old = json_array_get(olds, k), *new = counterpart(before, old, after);
        if (!new)
            continue;
        if (checksums_differ(old, new))
            warn("%s: %s %s %s has another checksum than in the first run, so it is other work",
                 path, json_string_of(old, "scene"), json_string_of(old, "size"),
                 json_string_of(old, "sampling"));
        json_array_append_new(rows, row_of(old, new));
    }
    return rows;
}

/* NaN unless both runs have a score, of the same version. */
static double ratio_of_scores(const json_t *before, const json_t *after)
{
    return json_amount(before, "score_version") == json_amount(after, "score_version")
               ? json_amount(after, "score") / json_amount(before, "score")
               : NAN;
}

static double mean_ratio(const json_t *rows)
{
    const size_t count = json_array_size(rows);
    double sum = 0;
    for (size_t k = 0; k < count; k++)
        sum += log(json_amount(json_array_get(rows, k), "ratio"));
    return count ? exp(sum / (double)count) : NAN;
}

static void warn_of(const json_t *before, const json_t *after, const json_t *rows, const char *path)
{
    const json_t *warnings = json_object_get(after, "warnings");
    if (json_amount(before, "suite") != json_amount(after, "suite"))
        warn("%s and the first run are of different versions of the suite, so their cases may not "
             "be alike",
             path);
    if (!json_array_size(rows))
        warn("%s has no case in common with the first run", path);
    for (size_t k = 0; k < json_array_size(warnings); k++)
        if (json_is_string(json_array_get(warnings, k)))
            warn("%s: %s", path, json_string_value(json_array_get(warnings, k)));
}

static json_t *entry_of(const json_t *before, const json_t *after, const char *path)
{
    json_t *rows = rows_of(before, after, path);
    const double by_scores = ratio_of_scores(before, after);
    warn_of(before, after, rows, path);
    return json_pack("{s:o, s:s, s:o, s:o, s:s, s:o}", "file", json_text(path), "device",
                     json_string_of(after, "device"), "score",
                     json_figure(json_amount(after, "score")), "ratio",
                     json_figure(isnan(by_scores) ? mean_ratio(rows) : by_scores), "ratio_of",
                     isnan(by_scores) ? "cases" : "scores", "results", rows);
}

static json_t *comparison_of(json_t *entries)
{
    const json_t *first = json_array_get(entries, 0),
                 *last = json_array_get(entries, json_array_size(entries) - 1);
    return json_pack("{s:O, s:O, s:O, s:O, s:O}", "before", json_object_get(first, "device"),
                     "after", json_object_get(last, "device"), "ratio",
                     json_object_get(last, "ratio"), "results", json_object_get(last, "results"),
                     "runs", entries);
}

bool compare_runs(const char *const *paths, size_t count, json_t **comparison, struct error *error)
{
    json_t *runs = json_array(), *entries = json_array();
    bool ok = true;
    for (size_t k = 0; ok && k < count; k++) {
        json_t *run = NULL;
        ok = run_load(paths[k], &run, error);
        json_array_append_new(runs, run);
    }
    for (size_t k = 0; ok && k < count; k++)
        json_array_append_new(entries,
                              entry_of(json_array_get(runs, 0), json_array_get(runs, k), paths[k]));
    if (ok)
        *comparison = comparison_of(entries);
    json_decref(entries);
    json_decref(runs);
    return ok;
}
