/* The cases that the benchmark times: those of its suite, or those of a user's own scenes. */
#pragma once

#include "work/bench/rounds.h"

enum {
    SUITE_VERSION = 3, /* changes whenever the cases, their scenes or the method do */
    SCORE_VERSION = 1  /* changes only when scores would no longer compare */
};

struct bench_options {
    bool quick, quiet;
    const struct recipe *scenes; /* the user's own, in place of the suite's */
    size_t scene_count;
    const char *size;    /* of those; NULL for several */
    double burn_seconds; /* or 0 */
};

struct bench_case {
    struct trial_case trial;
    struct fixed_work work;
    bool is_scored;
    bool to_clean; /* whether the time to a clean picture is found too */
};

typedef LIST(struct bench_case) case_list;

/* They are the same for all devices of the team, which must be open. The caller frees `items`. */
case_list suite_cases(const struct team *team, const struct bench_options *options);

/* A scene that cannot have the wanted sampling would only repeat another case, and is left out. */
bool case_is_possible(const struct bench_case *wanted, const struct trial *trial);
