/* The benchmark's timing of one case. */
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

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(empty_slices_give_no_rate)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
