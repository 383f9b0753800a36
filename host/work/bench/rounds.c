#include "work/bench/rounds.h"

#include <inttypes.h>
#include <math.h>

#include "base/machine.h"
#include "engine/reference/reference.h"

enum { MOST_GROWTH = 16, LONG_ROUND_MOST_SECONDS = 2 };

/*
 * Under focused sampling a round is some whole leaves of a large render, so that each patch gets as
 * many samples as it does in earnest. Otherwise it is the render's first samples.
 */
static struct work work_of_round(const struct trial *trial, uint64_t samples)
{
    const struct renderer *renderer = &trial->renderer;
    if (!trial->plan.focused)
        return work_between(&trial->plan, renderer->shard, renderer->band, 0, samples);
    const uint64_t large = trial_large_samples(trial);
    for (uint64_t parts = MAX(large / samples, 1);; parts /= 2) {
        struct work work = work_between(&trial->plan, renderer->shard, renderer->band, 0, large);
        work_thin_out(&work, 0, parts);
        if (work.samples || parts == 1)
            return work;
        work_free(&work);
    }
}

/* One list holds all the copies, so that a launch can take many of them. */
static struct work work_of_copies(const struct trial *trial, uint64_t samples, uint64_t copies)
{
    struct work one = work_of_round(trial, samples);
    struct work all = {.plan = one.plan, .band = one.band, .samples = copies * one.samples};
    for (uint64_t copy = 0; copy < copies; copy++)
        for (size_t k = 0; k < one.ranges.count; k++)
            if (one.ranges.items[k].end > one.ranges.items[k].first)
                APPEND(all.ranges, one.ranges.items[k]);
    work_free(&one);
    return all;
}

static uint64_t reference_checksum(const struct trial *trial, uint64_t samples)
{
    uint64_t tallies[TALLIES] = {0};
    struct work work = work_of_round(trial, samples);
    const uint64_t checksum = reference_walk(&work, tallies);
    work_free(&work);
    return checksum;
}

bool rounds_time(struct rounds *rounds, struct timing *timing, struct error *error)
{
    struct work work = work_of_copies(rounds->trial, rounds->timed.samples, rounds->copies);
    struct progress silent = {0};
    timing->samples = (double)work.samples;
    const double began = machine_clock();
    const bool ok = team_walk(rounds->trial->renderer.team, &work, &silent, error);
    timing->seconds = machine_clock() - began;
    work_free(&work);
    rounds->expected += rounds->copies * rounds->timed.checksum;
    return ok;
}

/* Walks ever more rounds until they nearly fill a timing. `last` is the last of these walks. */
static bool warm_up(struct rounds *rounds, struct timing *last, struct error *error)
{
    do {
        if (!rounds_time(rounds, last, error))
            return false;
        if (last->samples == 0)
            return fail(error, STATUS_INPUT, "%s has nothing in its view, so nothing can be timed",
                        rounds->trial->recipe.scene.origin);
        rounds->first_walked = (uint64_t)last->samples / rounds->copies;
        const double growth = fmin(rounds->seconds / last->seconds, MOST_GROWTH);
        rounds->copies = (uint64_t)fmax(round((double)rounds->copies * growth), 1);
    } while (last->seconds < rounds->seconds / 2);
    return true;
}

static bool needs_long_round(const struct trial *trial, struct round long_round, double rate)
{
    return trial->renderer.team->members->device.info.is_gpu && !trial->plan.focused &&
           (double)long_round.samples / rate < LONG_ROUND_MOST_SECONDS;
}

/* The reference walker would take minutes over a long round, so the device walks it once. */
static bool learn_checksum(struct rounds *rounds, struct error *error)
{
    struct timing ignored;
    uint64_t checksum = 0;
    rounds->copies = 1;
    if (!rounds_time(rounds, &ignored, error) || !trial_checksum(rounds->trial, &checksum, error))
        return false;
    rounds->timed.checksum = checksum - rounds->expected;
    rounds->expected = checksum;
    rounds->is_self_checked = true;
    return true;
}

static bool take_long_round(struct rounds *rounds, struct round long_round, double rate,
                            struct error *error)
{
    if (!rounds_verify(rounds, error))
        return false;
    rounds->timed = long_round;
    if (!long_round.checksum && !learn_checksum(rounds, error))
        return false;
    rounds->copies = (uint64_t)fmax(round(rounds->seconds * rate / (double)long_round.samples), 1);
    return true;
}

bool rounds_begin(struct rounds *rounds, struct trial *trial, struct fixed_work work,
                  double seconds, struct error *error)
{
    struct timing last;
    *rounds = (struct rounds){trial, work, seconds, .copies = 1};
    if (!trial_is_whole(trial))
        work.round.checksum = work.long_round.checksum = 0;
    if (!work.round.checksum)
        work.round.checksum = reference_checksum(trial, work.round.samples);
    rounds->first = rounds->timed = work.round;
    if (!warm_up(rounds, &last, error))
        return false;
    const double rate = last.samples / last.seconds;
    return !needs_long_round(trial, work.long_round, rate) ||
           take_long_round(rounds, work.long_round, rate, error);
}

bool rounds_resume(struct rounds *rounds, struct error *error)
{
    const struct renderer *renderer = &rounds->trial->renderer;
    const struct band before = renderer->band;
    rounds->expected = 0;
    if (!trial_load(rounds->trial, error))
        return false;
    if (renderer->band.end == before.end)
        return true;
    /* The device has more or less memory to give than it had, so the checksums are others. */
    return rounds_begin(rounds, rounds->trial, rounds->work, rounds->seconds, error);
}

/* A device is not blamed if the host itself disagrees with the checksum that was stored. */
static bool explain_mismatch(const struct rounds *rounds, struct error *error)
{
    const uint64_t on_host = reference_checksum(rounds->trial, rounds->first.samples);
    if (on_host == rounds->first.checksum)
        return trial_fail(rounds->trial, "the timed work has the wrong checksum", error);
    return fail(error, STATUS_FAILURE,
                "this build of chaoswalk plans %s otherwise than the benchmark expects: the "
                "reference walker's checksum is %016" PRIx64 " and not %016" PRIx64
                ". That says nothing against the device",
                rounds->trial->recipe.scene.origin, on_host, rounds->first.checksum);
}

bool rounds_verify(struct rounds *rounds, struct error *error)
{
    uint64_t checksum = 0;
    if (!trial_checksum(rounds->trial, &checksum, error))
        return false;
    return checksum == rounds->expected || explain_mismatch(rounds, error);
}
