/* Every way of splatting, and every lane width, against the plain C walker: count for count. */
#include "bench/reference.h"
#include "bench/trial.h"
#include "tests/unit/support.h"

/* A family, a symmetry, holds, opacity, bad points, scattered starts and a curved camera at once.
 */
static const char EVERYTHING[] =
    "maps:\n"
    "  - {count: inf, weight: i^-1.7, opacity: 0.6, affine: [[0.5, 0, cos(i)], [0, 0.5, sin(i)]]}\n"
    "  - {random: {t: [0, 1]}, formula: [sqrt(x + 1) - t, y/2]}\n"
    "driver: {type: semi-markov, transition: [[0.3, 0.7], [1, 0]], hold: [{weight: k^-3}, {pmf: "
    "[0.5, 0.5]}]}\n"
    "symmetry: {rotation: 3, mirror: true}\n"
    "walk: {scatter: 1}\n"
    "plot: [x/(2 + y*y), y]\n";

/* The tree cannot make its copies small, so they go straight to the histogram. */
static const char OVERLAPPING[] = "maps: [{affine: [[0.95, 0.2, 0], [-0.2, 0.95, 0]]}, {affine: "
                                  "[[0.95, 0, 0.05], [0, 0.95, 0]]}]";

struct kernel_case {
    const char *scene, *size, *color, *sampling;
    unsigned lanes; /* 1 is the portable kernel, and 0 the device's own width */
};

static const struct kernel_case CASES[] = {
    {"fern", "500x700", "map", "focused", 0},
    {"fern", "500x700", "map", "focused", 1},
    {"fern", "500x700", "map", "plain", 0},
    {"fern", "500x700", "map", "plain", 1},
    {"fern", "40x50", "gray", "plain", 0},
    {"fern", "500x700", "gray", "plain", 8},
    {"nordic-leaf", "300x400", "map", "focused", 0},
    {"nordic-leaf", "300x400", "map", "focused", 8},
    {"nordic-leaf", "300x400", "gray", "focused", 4},
    {"graph", "300x300", "state", "focused", 0},
    {"graph", "300x300", "state", "focused", 1},
    {OVERLAPPING, "900x900", "map", "focused", 0},
    {OVERLAPPING, "900x900", "map", "focused", 1},
    {EVERYTHING, "400x400", "state", "plain", 0},
    {EVERYTHING, "400x400", "state", "plain", 1},
};

static void kernels_agree_with_the_plain_walker(void **state)
{
    struct team team = {0};
    struct error error;
    (void)state;
    assert_succeeds(team_open(&team, &error), &error);
    struct tuning *tuning = &team.members->device.tuning;
    const struct tuning usual = *tuning;
    for (const struct kernel_case *row = CASES; row < CASES + COUNT_OF(CASES); row++) {
        const bool portable =
            row->lanes == 1 || !device_suits_cpu_kernel(&team.members->device.info);
        struct recipe recipe;
        struct trial trial;
        recipe_of(&recipe, row->scene, row->size, row->sampling);
        const struct trial_case wanted = {"scene",       &recipe.document,
                                          row->size,     row->color,
                                          row->sampling, {portable ? KERNEL_PORTABLE : KERNEL_CPU}};
        tuning->lanes = row->lanes > 1 ? row->lanes : usual.lanes;
        tuning->batch = 1 + (uint32_t)(row - CASES) % 3;
        print_message("%.20s %s %s, %u lanes\n", row->scene, row->color, row->sampling, row->lanes);
        assert_succeeds(trial_open(&trial, &team, &wanted, &error), &error);
        assert_true(reference_knows(&trial.plan));
        assert_succeeds(trial_check(&trial, 150001, &error), &error);
        assert_true(team_tally(&team, TALLY_HITS) > 50000);
        trial_close(&trial);
        recipe_free(&recipe);
    }
    team_close(&team);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(kernels_agree_with_the_plain_walker)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
