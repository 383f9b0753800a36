#include "work/bench/suite.h"

#include <string.h>

/* The reference walker takes about a second over a round whose checksum is not stored. */
enum { UNKNOWN_ROUND = 1 << 23, LONG_ROUND = 1 << 30 };

enum trait {
    SCORED = 1 << 0,       /* the score is the mean of these */
    QUICK = 1 << 1,        /* in the quick suite too, as all that are scored are */
    BOTH_KERNELS = 1 << 2, /* a CPU also runs it with the portable kernel */
    TO_CLEAN = 1 << 3
};

struct suite_case {
    const char *scene, *size, *color, *sampling;
    unsigned traits;
    struct round round;
    uint64_t long_checksum;
};

/*
 * The checksums of the rounds are the reference walker's. Those of the long rounds are the cpu
 * kernel's on PoCL. Only samplers whose counts are pinned by tests/golden.json may be scored.
 */
/* clang-format off */
static const struct suite_case SUITE[] = {
    {"fern", "128x128", "map", "focused"},
    {"fern", "1024x1024", "map", "focused", QUICK},
    {"fern", "4096x4096", "map", "focused", SCORED | BOTH_KERNELS | TO_CLEAN,
     {1 << 27, 0x6a61caafd912b4de}},
    {"fern", "4096x4096", "map", "guided", TO_CLEAN},
    {"fern", "16384x16384", "map", "focused"},
    {"fern", "128x128", "map", "plain"},
    {"fern", "1024x1024", "map", "plain", QUICK},
    {"fern", "4096x4096", "map", "plain", SCORED | BOTH_KERNELS,
     {1 << 25, 0x347d264594552b59}, 0xe881bf4bdf5856b7},
    {"fern", "8192x8192", "map", "plain"},
    {"fern", "8192x8192", "gray", "focused"},
    {"fern", "4096x4096", "gray", "plain"},
    {"markov", "4096x4096", "map", "focused"},
    {"leaf", "4096x4096", "map", "focused", SCORED | TO_CLEAN,
     {1 << 26, 0x32b2b8456ed57d90}},
    {"leaf", "4096x4096", "map", "guided", TO_CLEAN},
    {"leaf", "4096x4096", "map", "plain"},
    {"graph", "4096x4096", "map", "focused"},
    {"julia", "2048x2048", "map", "plain", TO_CLEAN},
    {"julia", "2048x2048", "map", "guided", TO_CLEAN},
    {"swirl", "2048x2048", "map", "plain"},
    {"flame", "2048x2048", "map", "plain", SCORED | TO_CLEAN,
     {1 << 24, 0x8a04f62ee6614d0d}, 0x3975735c58928de7},
    {"flame", "2048x2048", "map", "guided", QUICK | TO_CLEAN},
};
/* clang-format on */

static bool is_wanted(const struct suite_case *row, const struct bench_options *options)
{
    if (options->burn_seconds > 0)
        return row->traits & SCORED;
    return !options->quick || row->traits & (SCORED | QUICK);
}

static bool runs_both_kernels(const struct team *team, const struct bench_options *options)
{
    bool both = team->kernel.kind == KERNEL_AUTO && !options->quick && options->burn_seconds == 0;
    for (size_t k = 0; k < team->count; k++)
        both = both && device_suits_cpu_kernel(&team->members[k].device.info);
    return both;
}

static void add_suite_case(case_list *cases, const struct suite_case *row, enum kernel_kind kernel,
                           bool both_kernels)
{
    const struct round round = row->round.samples ? row->round : (struct round){UNKNOWN_ROUND};
    struct bench_case added = {{row->scene, NULL, row->size, row->color, row->sampling, {kernel}},
                               {round, {LONG_ROUND, row->long_checksum}},
                               row->traits & SCORED,
                               row->traits & TO_CLEAN};
    APPEND(*cases, added);
    if (!both_kernels || !(row->traits & BOTH_KERNELS))
        return;
    added.trial.kernel.kind = KERNEL_PORTABLE;
    added.is_scored = added.to_clean = false;
    APPEND(*cases, added);
}

static void add_own_scene(case_list *cases, const struct recipe *recipe, enum kernel_kind kernel,
                          const struct bench_options *options)
{
    static const char *const SIZES[] = {"1024x1024", "4096x4096"};
    static const char *const COLORS[] = {"map", "state", "density", "gray"};
    static const char *const SAMPLINGS[] = {"focused", "plain", "guided"};
    const bool has_one_size = options->size || options->quick || options->burn_seconds > 0;
    for (size_t i = 0; i < (has_one_size ? 1 : COUNT_OF(SIZES)); i++) {
        for (size_t k = 0; k < COUNT_OF(SAMPLINGS); k++) {
            const struct trial_case trial = {recipe->scene.origin,
                                             &recipe->document,
                                             options->size ? options->size : SIZES[i],
                                             COLORS[recipe->scene.look.coloring],
                                             SAMPLINGS[k],
                                             {kernel}};
            APPEND(*cases,
                   (struct bench_case){trial, {{UNKNOWN_ROUND}, {LONG_ROUND}}, .to_clean = true});
        }
    }
}

case_list suite_cases(const struct team *team, const struct bench_options *options)
{
    case_list cases = {0};
    for (size_t k = 0; k < options->scene_count; k++)
        add_own_scene(&cases, &options->scenes[k], team->kernel.kind, options);
    for (size_t k = 0; !options->scene_count && k < COUNT_OF(SUITE); k++)
        if (is_wanted(&SUITE[k], options))
            add_suite_case(&cases, &SUITE[k], team->kernel.kind, runs_both_kernels(team, options));
    /* A burn has other timings than the score, and its devices share the host. */
    for (size_t k = 0; options->burn_seconds > 0 && k < cases.count; k++)
        cases.items[k].is_scored = false;
    return cases;
}

bool case_is_possible(const struct bench_case *wanted, const struct trial *trial)
{
    return strcmp(wanted->trial.sampling, sampler_name(trial->plan.identity.sampler)) == 0;
}
