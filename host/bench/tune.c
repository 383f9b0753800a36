#include "bench/tune.h"

#include "bench/trial.h"

#define SAMPLES_WORTH_TUNING UINT64_C(500000000000)
#define CLEAR_GAIN 1.05 /* less could be noise, and the guess stays */

static bool measure(struct team *alone, const char *sampling, double *speed, struct error *error)
{
    const struct trial_case wanted = {"fern", NULL,     "2048x2048",
                                      "map",  sampling, {KERNEL_AUTO, WHOLE_KERNEL}};
    struct trial trial;
    struct rate rate = {0};
    const bool ok =
        trial_open(&trial, alone, &wanted, error) && trial_time(&trial, 3, 0.15, &rate, error);
    trial_close(&trial);
    *speed = rate.most;
    return ok;
}

/* `values` ends with 0. */
static bool tune_setting(struct team *alone, uint32_t *setting, const uint32_t *values,
                         const char *sampling, struct error *error)
{
    const uint32_t first = *setting;
    uint32_t best = first;
    double best_speed = 0, speed = 0;
    bool ok = measure(alone, sampling, &best_speed, error);
    for (; ok && *values; values++) {
        *setting = *values;
        if (*values != first && (ok = measure(alone, sampling, &speed, error)) &&
            speed > CLEAR_GAIN * best_speed) {
            best = *values;
            best_speed = speed;
        }
    }
    *setting = best;
    return ok;
}

static bool tune_member(struct member *member, struct error *error)
{
    struct team alone = {.members = member, .count = 1};
    struct tuning *tuning = &member->device.tuning;
    bool ok = false;
    if (device_suits_cpu_kernel(&member->device.info))
        ok = tune_setting(&alone, &tuning->lanes,
                          (uint32_t[]){16, 8, member->device.info.vector_width < 8 ? 4 : 0, 0},
                          "focused", error) &&
             tune_setting(&alone, &tuning->bucket_samples,
                          (uint32_t[]){1 << 21, 1 << 22, 1 << 23, 1 << 24, 0}, "plain", error);
    else
        ok = tune_setting(&alone, &tuning->group_size, (uint32_t[]){32, 64, 128, 256, 512, 0},
                          "focused", error) &&
             (!member->device.info.is_gpu ||
              tune_setting(&alone, &tuning->batch, (uint32_t[]){1, 2, 4, 0}, "focused", error));
    if (ok)
        device_remember_tuning(&member->device);
    return ok;
}

bool tune_team(struct team *team, bool again, struct error *error)
{
    bool ok = team_open(team, error);
    for (struct member *member = team->members; ok && member < team->members + team->count;
         member++)
        ok = member->failed || (member->device.is_tuned && !again) || tune_member(member, error);
    return ok;
}

void tune_before_long_render(struct team *team, uint64_t samples)
{
    struct error ignored;
    if (samples < SAMPLES_WORTH_TUNING || !turn_take(&team->turn, &ignored))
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
