/* Every way of splatting, and every lane width, against the plain C walker: count for count. */
#include "tests/unit/support.h"
#include "work/bench/trial.h"

/* A family, a symmetry, holds, opacity, bad points, scattered starts and a curved camera. */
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

/* Shapes that are costly enough to be sorted, with every feature that a sorted walk must handle. */
static const char SORTED[] =
    "maps:\n"
    "  - {count: 5, weight: i, opacity: 0.7, formula: [sin(x*i + y^2.5), cos(exp(x) - y)]}\n"
    "  - {affine: [[0.5, 0, 0.2], [0, 0.5, 0]], variations: {julian: {power: 3}, swirl: 0.2}}\n"
    "  - {affine: [[0.4, 0.2, 0], [0, 0.4, 0]], variations: {disc: 1, gaussian_blur: 0.1}}\n"
    "driver: {type: semi-markov, transition: [[0, 0.5, 0.5], [0.5, 0, 0.5], [0.5, 0.5, 0]],\n"
    "         hold: [{pmf: [0.5, 0.5]}, {pmf: [1]}, {weight: k^-4}]}\n"
    "symmetry: {rotation: 2}\n"
    "walk: {length: 1024} # so that the last walkers are too few to fill a sort\n";

/* Legs in one dimension, for a chain; and in three, for a system with many moves. */
static const char LINE[] = "maps: [{affine: [[0.3, 0]]}, {affine: [[0.3, 0.7]]}]\n"
                           "driver: {type: markov, transition: [[0.9, 0.1], [0.2, 0.8]]}\n";
static const char SPACE[] =
    "maps: [{count: 40, affine: [[0.2, 0, 0, cos(i)], [0, 0.2, 0, sin(i)], [0.1, 0, 0.2, i/40]]}]";

/* For a guided population: a graph with more edges than a guide has branches, in space. */
#define EDGE(ends, p, shift) "  - {" ends ", p: " p ", formula: [y/2 + " shift ", z/2, abs(x)/2]}\n"
#define NEAR(ends) EDGE(ends, "0.4", "0") EDGE(ends, "0.06", "1") EDGE(ends, "0.02", "-1")
#define EDGES(ends) NEAR(ends) EDGE(ends, "0.01", "2") EDGE(ends, "0.01", "-2")
#define EDGES_INTO(vertex) EDGES("from: A, to: " vertex) EDGES("from: B, to: " vertex)
static const char MANY[] = "driver: {type: graph}\nmaps:\n" EDGES_INTO("A") EDGES_INTO("B");

/* Maps that draw at random and so get several branches, with colours mixed as RGB. */
static const char STRATA[] =
    "maps:\n"
    "  - {p: 0.9, affine: [[0.6, 0.2, 0], [-0.2, 0.6, 0]], color: 0.9}\n"
    "  - {p: 0.07, affine: [[0.5, 0, 0.2], [0, 0.5, 0]], variations: {julian: {power: 3}}}\n"
    "  - {p: 0.03, affine: [[0.4, 0.2, 1], [0, 0.4, 0]], variations: {disc: 1, blur: 0.1}}\n"
    "image: {mix: rgb}\n"
    "walk: {length: 1024}\n";

struct kernel_case {
    const char *scene, *size, *color, *sampling;
    unsigned lanes;          /* 1 is the portable kernel, and 0 the device's own width */
    bool as_gpu, narrow;     /* whether to design it as for a GPU; and with atomics of 32 bits */
    enum sampler_id sampler; /* that guided sampling must have come to */
};

static const struct kernel_case CASES[] = {
    {"fern", "500x700", "map", "focused", 0},
    {"fern", "500x700", "map", "focused", 1},
    {"fern", "500x700", "map", "plain", 0},
    {"fern", "500x700", "map", "plain", 1},
    {"fern", "40x50", "gray", "plain", 0},
    {"fern", "500x700", "gray", "plain", 4},
    {"nordic-leaf", "300x400", "map", "focused", 0},
    {"nordic-leaf", "300x400", "gray", "focused", 4},
    {"nordic-leaf", "300x400", "map", "focused", 1},
    {LINE, "500x40", "map", "focused", 0},
    {SPACE, "300x300", "map", "focused", 16},
    {SORTED, "400x400", "map", "plain", 0},
    {SORTED, "60x60", "gray", "plain", 4},
    {SORTED, "400x400", "map", "plain", 1, .as_gpu = true},
    {"graph", "300x300", "state", "focused", 0},
    {"graph", "300x300", "state", "focused", 1},
    {"graph-joint", "300x300", "state", "plain", 0},
    {"graph-one", "300x300", "state", "plain", 0},
    {"gasket-champernowne", "300x300", "map", "plain", 0},
    {"disc-champernowne", "300x300", "map", "plain", 1},
    {"disc-de-bruijn", "300x300", "map", "plain", 0},
    {OVERLAPPING, "900x900", "map", "focused", 0},
    {OVERLAPPING, "900x900", "map", "focused", 1, .narrow = true},
    {EVERYTHING, "400x400", "state", "plain", 0},
    {EVERYTHING, "400x400", "state", "plain", 1},
    {"nordic-leaf", "300x400", "map", "guided", 0, .sampler = SAMPLER_GUIDED_LEAVES},
    {"nordic-leaf", "300x400", "map", "guided", 1, .sampler = SAMPLER_GUIDED_LEAVES},
    {EVERYTHING, "400x400", "state", "guided", 0, .sampler = SAMPLER_POPULATION},
    {EVERYTHING, "400x400", "state", "guided", 1, .sampler = SAMPLER_POPULATION},
    {MANY, "200x200", "gray", "guided", 4, .sampler = SAMPLER_POPULATION},
    {STRATA, "300x300", "map", "guided", 0, .sampler = SAMPLER_POPULATION},
    {STRATA, "300x300", "map", "guided", 1, .narrow = true, .sampler = SAMPLER_POPULATION},
};

static void kernels_agree_with_the_plain_walker(void **state)
{
    struct team team = {.turn = TURN_INITIALIZER};
    struct error error;
    (void)state;
    assert_succeeds(team_open(&team, &error), &error);
    struct device *device = &team.members->device;
    struct tuning *tuning = &device->tuning;
    const struct device usual = *device;
    for (const struct kernel_case *row = CASES; row < CASES + COUNT_OF(CASES); row++) {
        const bool portable =
            row->lanes == 1 || !device_suits_cpu_kernel(&team.members->device.info);
        struct recipe recipe;
        struct trial trial;
        recipe_of(&recipe, row->scene, row->size, row->sampling);
        const struct trial_case wanted = {
            "scene",
            &recipe.document,
            row->size,
            row->color,
            row->sampling,
            {portable ? KERNEL_PORTABLE : KERNEL_CPU, .is_strict = true},
            .insists = row->sampler != 0};
        tuning->lanes = row->lanes > 1 ? row->lanes : usual.tuning.lanes;
        tuning->group_size = row->as_gpu ? 256 : usual.tuning.group_size;
        device->info.is_gpu = row->as_gpu || usual.info.is_gpu;
        device->info.has_wide_atomics = !row->narrow && usual.info.has_wide_atomics;
        tuning->batch = 1 + (uint32_t)(row - CASES) % 3;
        print_message("%.20s %s %s, %u lanes\n", row->scene, row->color, row->sampling, row->lanes);
        assert_succeeds(trial_open(&trial, &team, &wanted, &error), &error);
        if (row->scene == SORTED && (!portable || row->as_gpu))
            assert_true(team.members->launcher.design.walk.is_sorted);
        if (row->scene == LINE || row->scene == SPACE)
            assert_true(trial.plan.tables.leg_bits > 0);
        if (row->sampler)
            assert_int_equal(trial.plan.identity.sampler, row->sampler);
        assert_succeeds(trial_check(&trial, 300001, &error), &error);
        assert_true(team_tally(&team, TALLY_HITS) > 100000);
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
