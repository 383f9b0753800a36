/* The benchmark's timing of one case, and the renderer under it. */
#include "support.h"
#include "work/bench/trial.h"

/* With no time to fill, the slices stay at their thinnest, as they do on a very slow device. */
static void empty_slices_give_no_rate(void **state)
{
    const struct trial_case wanted = {"fern", NULL, "128x128", "map", "plain", {KERNEL_AUTO}};
    struct team team = {.turn = TURN_INITIALIZER};
    struct trial trial;
    struct rate rate;
    struct error error;
    (void)state;
    assert_true(team_open(&team, &error));
    assert_true(trial_open(&trial, &team, &wanted, &error));
    assert_true(trial_time(&trial, 4, 0, &rate, &error));
    assert_true(rate.least > 0);
    trial_close(&trial);
    team_close(&team);
}

/* The check walks on to its samples, and compares the band with all of them made at once. */
static void a_renderer_can_be_read_and_go_on(void **state)
{
    const struct trial_case wanted = {"fern", NULL, "128x128", "map", "focused", {KERNEL_AUTO}};
    struct team team = {.turn = TURN_INITIALIZER};
    struct trial trial;
    struct error error;
    (void)state;
    assert_succeeds(trial_open(&trial, &team, &wanted, &error), &error);
    for (uint64_t samples = 1001; samples < 1000000; samples *= 7) {
        assert_succeeds(trial_check(&trial, samples, &error), &error);
        assert_true(renderer_tally(&trial.renderer, TALLY_HITS) > samples / 2);
    }
    trial_close(&trial);
    team_close(&team);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(empty_slices_give_no_rate),
                                       cmocka_unit_test(a_renderer_can_be_read_and_go_on)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
