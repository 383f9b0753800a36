/*
 * A *run* is one result of the benchmark: a JSON object, whose keys docs/bench.md describes. It has
 * an entry for each device, and each of those has a *result* for each case.
 */
#pragma once

#include "base/json.h"
#include "work/bench/suite.h"

/* Samples a second with no histogram, and with no walk. NaN if they were not measured. */
struct ceilings {
    double walk, scatter;
};

/* What was measured of one case on one device. A figure that was not is NaN. */
struct measurement {
    const double *rates; /* of each timing, in samples a second */
    size_t count;
    double samples; /* of all the timings */
    double compile_seconds, write_seconds, samples_to_clean;
    struct ceilings ceilings;
};

json_t *result_make(const struct bench_case *wanted, const struct rounds *rounds,
                    const struct measurement *measured);
double result_rate(const json_t *result);

/* The gap between the fastest and the slowest timing, as a share of the median. */
double result_spread(const json_t *result);

/* Whether two results are of the same case, apart from one of its keys, which may be "". */
bool results_match(const json_t *a, const json_t *b, const char *except);

/* These take over the list that they are given. All devices must have results of the same cases. */
json_t *run_device_entry(const struct device *device, struct ceilings ceilings, json_t *results);
json_t *run_make(const struct bench_options *options, json_t *devices);

/* Reads a run that any version has saved. The caller releases it in any case. */
bool run_load(const char *path, json_t **run, struct error *error);
