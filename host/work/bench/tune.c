#include "work/bench/tune.h"

#include "work/bench/trial.h"

#define SAMPLES_WORTH_TUNING UINT64_C(500000000000)
#define CLEAR_GAIN 1.05 /* a smaller gain could be noise, and changes no setting */

static bool measure(struct team *alone, const char *sampling, double *speed, struct error *error)
{
    const struct trial_case wanted = {"fern", NULL,     "2048x2048",
                                      "map",  sampling, {KERNEL_AUTO, WHOLE_KERNEL}};
    struct trial trial;
    struct rate rate = {0};
    bool ok = trial_open(&trial, alone, &wanted, error);
    if (ok)
        ok = trial_time(&trial, 3, 0.15, &rate, error);
    trial_close(&trial);
    *speed = rate.most;
    return ok;
}

/*
 * Changes the setting to `other` only if that is clearly faster in each of several pairs of
 * measurements. The result is kept for good, so one slow moment of the machine must not decide it.
 */
static bool try_value(struct team *alone, uint32_t *setting, uint32_t other, const char *sampling,
                      struct error *error)
{
    enum { PAIRS = 3 };
    const uint32_t present = *setting;
    bool ok = true, is_faster = true;
    for (int pair = 0; ok && is_faster && pair < PAIRS; pair++) {
        double present_speed = 0, other_speed = 0;
        *setting = present;
        ok = measure(alone, sampling, &present_speed, error);
        *setting = other;
        if (ok)
            ok = measure(alone, sampling, &other_speed, error);
        is_faster = other_speed > CLEAR_GAIN * present_speed;
    }
    *setting = ok && is_faster ? other : present;
    return ok;
}

/* Tries each of `values`, which end with 0, and leaves the setting at the fastest. */
static bool tune_setting(struct team *alone, uint32_t *setting, const uint32_t *values,
                         const char *sampling, struct error *error)
{
    const uint32_t first = *setting;
    bool ok = true;
    for (; ok && *values; values++)
        if (*values != first)
            ok = try_value(alone, setting, *values, sampling, error);
    return ok;
}

static bool tune_cpu_kernel(struct team *alone, struct device *device, struct error *error)
{
    const uint32_t lanes[] = {16, 8, device->info.vector_width < 8 ? 4 : 0, 0};
    const uint32_t bucket_samples[] = {1 << 21, 1 << 22, 1 << 23, 1 << 24, 0};
    if (!tune_setting(alone, &device->tuning.lanes, lanes, "focused", error))
        return false;
    return tune_setting(alone, &device->tuning.bucket_samples, bucket_samples, "plain", error);
}

static bool tune_portable_kernel(struct team *alone, struct device *device, struct error *error)
{
    const uint32_t group_sizes[] = {32, 64, 128, 256, 512, 0}, batches[] = {1, 2, 4, 0};
    if (!tune_setting(alone, &device->tuning.group_size, group_sizes, "focused", error))
        return false;
    if (!device->info.is_gpu)
        return true;
    return tune_setting(alone, &device->tuning.batch, batches, "focused", error);
}

static bool tune_member(struct member *member, struct error *error)
{
    struct team alone = {.turn = TURN_INITIALIZER, .members = member, .count = 1};
    const bool ok = device_suits_cpu_kernel(&member->device.info)
                        ? tune_cpu_kernel(&alone, &member->device, error)
                        : tune_portable_kernel(&alone, &member->device, error);
    if (ok)
        device_remember_tuning(&member->device);
    return ok;
}

bool tune_team(struct team *team, bool again, struct error *error)
{
    bool ok = team_open(team, error);
    for (struct member *member = team->members; ok && member < team->members + team->count;
         member++)
        if (!member->failed && (again || !member->device.is_tuned))
            ok = tune_member(member, error);
    return ok;
}

void tune_before_long_render(struct team *team, uint64_t samples)
{
    struct error ignored;
    if (samples < SAMPLES_WORTH_TUNING)
        return;
    if (!turn_take(&team->turn, &ignored))
        return;
    tune_team(team, false, &ignored);
    turn_end(&team->turn);
}

json_t *tuning_to_json(const struct tuning *tuning)
{
    return json_pack("{s:i, s:i, s:i, s:i}", "lanes", tuning->lanes, "bucket_samples",
                     tuning->bucket_samples, "group_size", tuning->group_size, "batch",
                     tuning->batch);
}
