/* The benchmark's timing of one case, and the renderer under it. */
#include <stdlib.h>

#include "support.h"
#include "work/bench/rounds.h"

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

enum { ROUND = 100003, LONG_ROUND = 8 * ROUND };

struct fixture {
    struct team team;
    struct trial trial;
    struct rounds rounds;
    struct error error;
};

static int open_fern(void **state)
{
    const struct trial_case wanted = {"fern", NULL, "128x128", "map", "plain", {KERNEL_AUTO}};
    struct fixture *fixture = *state = NEW(struct fixture, 1);
    fixture->team = (struct team){.turn = TURN_INITIALIZER};
    if (!trial_open(&fixture->trial, &fixture->team, &wanted, &fixture->error))
        return 1;
    fixture->team.members->device.info.is_gpu = false;
    return 0;
}

static int close_fern(void **state)
{
    struct fixture *fixture = *state;
    trial_close(&fixture->trial);
    team_close(&fixture->team);
    free(fixture);
    return 0;
}

/* Times so many rounds, and returns whether their counts were right. */
static bool walk_rounds(struct fixture *fixture, uint64_t copies, uint64_t samples_each)
{
    struct timing timing;
    fixture->rounds.copies = copies;
    assert_succeeds(rounds_time(&fixture->rounds, &timing, &fixture->error), &fixture->error);
    assert_int_equal((uint64_t)timing.samples, copies * samples_each);
    return rounds_verify(&fixture->rounds, &fixture->error);
}

static void begin_rounds(struct fixture *fixture, struct fixed_work work)
{
    assert_succeeds(rounds_begin(&fixture->rounds, &fixture->trial, work, 0, &fixture->error),
                    &fixture->error);
}

static void any_number_of_rounds_has_a_known_checksum(void **state)
{
    struct fixture *fixture = *state;
    begin_rounds(fixture, (struct fixed_work){{ROUND}, {LONG_ROUND}});
    assert_false(fixture->rounds.is_self_checked);
    assert_true(walk_rounds(fixture, 37, ROUND));
    trial_unload(&fixture->trial);
    assert_succeeds(rounds_resume(&fixture->rounds, &fixture->error), &fixture->error);
    assert_true(walk_rounds(fixture, 2, ROUND));
}

static void a_stray_sample_fails_the_device(void **state)
{
    struct fixture *fixture = *state;
    begin_rounds(fixture, (struct fixed_work){{ROUND}, {LONG_ROUND}});
    assert_true(renderer_walk_to(&fixture->trial.renderer, 1, &fixture->error));
    assert_false(walk_rounds(fixture, 3, ROUND));
    assert_int_equal(fixture->error.status, STATUS_DEVICE);
}

static void a_wrong_stored_checksum_does_not_blame_the_device(void **state)
{
    struct fixture *fixture = *state;
    begin_rounds(fixture, (struct fixed_work){{ROUND, 12345}, {LONG_ROUND}});
    assert_false(walk_rounds(fixture, 1, ROUND));
    assert_int_equal(fixture->error.status, STATUS_FAILURE);
}

/* The long round is a little longer than the round here, so that any device is fast enough. */
static void a_gpu_is_timed_on_the_long_round(void **state)
{
    struct fixture *fixture = *state;
    fixture->team.members->device.info.is_gpu = true;
    begin_rounds(fixture, (struct fixed_work){{ROUND}, {ROUND + 1}});
    assert_true(fixture->rounds.is_self_checked);
    assert_true(walk_rounds(fixture, 3, ROUND + 1));
    const uint64_t checksum = fixture->rounds.timed.checksum;
    for (uint64_t fault = 0; fault < 2; fault++) {
        trial_unload(&fixture->trial);
        fixture->team.members->device.info.is_gpu = false;
        assert_succeeds(trial_load(&fixture->trial, &fixture->error), &fixture->error);
        fixture->team.members->device.info.is_gpu = true;
        begin_rounds(fixture, (struct fixed_work){{ROUND}, {ROUND + 1, checksum + fault}});
        assert_false(fixture->rounds.is_self_checked);
        assert_int_equal(walk_rounds(fixture, 2, ROUND + 1), !fault);
    }
}

#define WITH_FERN(test) cmocka_unit_test_setup_teardown(test, open_fern, close_fern)

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(empty_slices_give_no_rate),
                                       cmocka_unit_test(a_renderer_can_be_read_and_go_on),
                                       WITH_FERN(any_number_of_rounds_has_a_known_checksum),
                                       WITH_FERN(a_stray_sample_fails_the_device),
                                       WITH_FERN(a_wrong_stored_checksum_does_not_blame_the_device),
                                       WITH_FERN(a_gpu_is_timed_on_the_long_round)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
