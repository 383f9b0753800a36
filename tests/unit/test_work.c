/* However a render is cut up, it is made of the same samples. */
#include <math.h>

#include "engine/reference/reference.h"
#include "engine/samplers/planning.h"
#include "tests/unit/support.h"

static uint64_t checksum_between(const struct plan *plan, struct shard shard, struct band band,
                                 uint64_t from, uint64_t to, uint64_t tallies[TALLIES])
{
    struct work work = work_between(plan, shard, band, from, to);
    const uint64_t before = tallies[TALLY_SAMPLES], checksum = reference_walk(&work, tallies);
    assert_int_equal(tallies[TALLY_SAMPLES] - before, work.samples);
    work_free(&work);
    return checksum;
}

static void check_cuts(const char *sampling, struct random *random)
{
    struct recipe recipe;
    struct plan plan;
    struct error error;
    recipe_of(&recipe, "nordic-leaf", "100x150", sampling);
    assert_succeeds(plan_make(&plan, &recipe.scene, &error), &error);
    const uint64_t samples = 140000 + random_bits(random) % 1000,
                   middle = random_bits(random) % samples;
    const uint32_t shards = 2 + (uint32_t)(random_bits(random) % 5),
                   strips = canvas_strips(&plan.canvas);
    const struct band bands[] = {{0, 2}, {2, strips}};
    uint64_t whole[TALLIES] = {0}, parts[TALLIES] = {0}, sum = 0;
    const uint64_t expected =
        checksum_between(&plan, (struct shard){0, 1}, band_of_all(&plan.canvas), 0, samples, whole);
    for (uint32_t k = 0; k < 2 * shards; k++) {
        const struct shard shard = {k / 2, shards};
        sum += checksum_between(&plan, shard, bands[k % 2], 0, middle, parts) +
               checksum_between(&plan, shard, bands[k % 2], middle, samples, parts);
    }
    assert_int_equal(whole[TALLY_SAMPLES], samples);
    assert_int_equal(parts[TALLY_HITS], whole[TALLY_HITS]);
    assert_int_equal(sum, expected);
    plan_free(&plan);
    recipe_free(&recipe);
}

static void shards_bands_and_extensions_add_up(void **state)
{
    struct random random = {.key = 3};
    (void)state;
    check_cuts("plain", &random);
    check_cuts("focused", &random);
}

static void leaves_get_their_due_of_the_most_samples(void **state)
{
    const uint64_t samples = UINT64_C(1000000000000000);
    struct recipe recipe;
    struct plan plan;
    struct error error;
    uint64_t total = 0;
    (void)state;
    recipe_of(&recipe, "fern", "2000x2000", "focused");
    assert_succeeds(plan_make(&plan, &recipe.scene, &error), &error);
    struct work work =
        work_between(&plan, (struct shard){0, 1}, band_of_all(&plan.canvas), 0, samples);
    assert_near(plan.mass, 1, 1e-12);
    for (const struct sample_range *range = work.ranges.items;
         range < work.ranges.items + work.ranges.count; range++) {
        assert_near((double)range->end,
                    (plan.mass_before[range->leaf + 1] - plan.mass_before[range->leaf]) /
                        plan.mass * (double)samples,
                    20);
        total += range->end;
    }
    assert_int_equal(total, samples);
    work_free(&work);
    plan_free(&plan);
    recipe_free(&recipe);
}

static void hard_systems_keep_the_tree_small(void **state)
{
    static const char *const SCENES[] = {
        "maps: [affine: [[.99, .1, 0], [-.1, .99, 0]], affine: [[.98, 0, .02], [0, .98, 0]]]",
        "maps: [affine: [[0, 0, 0], [0, 0, 0]], affine: [[0, .999, 1], [0, 0, 1]]]",
        "maps: [affine: [[0, 1.5, 0], [.3, 0, 0]], affine: [[.1, 0, 1], [0, .1, 1]]]",
    };
    (void)state;
    for (size_t k = 0; k < COUNT_OF(SCENES); k++) {
        struct recipe recipe;
        struct plan plan;
        struct error error;
        recipe_of(&recipe, SCENES[k], "2048x2048", "focused");
        assert_succeeds(plan_make(&plan, &recipe.scene, &error), &error);
        assert_true(plan.focused);
        assert_in_range(plan.leaf_count, 1, 17000);
        assert_near(plan.mass, 1, 1e-3);
        plan_free(&plan);
        recipe_free(&recipe);
    }
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(shards_bands_and_extensions_add_up),
                                       cmocka_unit_test(leaves_get_their_due_of_the_most_samples),
                                       cmocka_unit_test(hard_systems_keep_the_tree_small)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
