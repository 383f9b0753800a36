#include "work/bench/self_test.h"

#include "engine/device/arithmetic.h"
#include "work/bench/trial.h"

/* A population takes a step of all its walkers for each of its first samples. */
enum { SAMPLES = 50021, POPULATION_SAMPLES = 211 };

static bool test_kernel(struct member *member, enum kernel_kind kind, struct error *error)
{
    const struct trial_case cases[] = {
        {"leaf", NULL, "300x200", "map", "focused", {kind, .is_strict = true}},
        {"swirl", NULL, "300x200", "map", "plain", {kind, .is_strict = true}},
        {"flame", NULL, "300x200", "map", "guided", {kind, .is_strict = true}, .insists = true}};
    struct team alone = {.turn = TURN_INITIALIZER, .members = member, .count = 1};
    bool ok = arithmetic_test(&member->device, kind == KERNEL_CPU ? member->device.tuning.lanes : 1,
                              error);
    for (size_t k = 0; ok && k < COUNT_OF(cases); k++) {
        struct trial trial;
        ok = trial_open(&trial, &alone, &cases[k], error);
        if (ok)
            ok = trial_check(&trial, cases[k].insists ? POPULATION_SAMPLES : SAMPLES, error);
        trial_close(&trial);
    }
    return ok;
}

bool self_test(struct member *member, struct error *error)
{
    if (!test_kernel(member, KERNEL_PORTABLE, error))
        return false;
    if (!device_suits_cpu_kernel(&member->device.info))
        return true;
    return test_kernel(member, KERNEL_CPU, error);
}
