#include "work/render/saving.h"

#include <math.h>

#include "base/machine.h"

enum { SAMPLES_A_LEAF_A_ROUND = 8192, FIRST_ROUND = 1 << 22 };

/*
 * The samples of the next round, given how long the last one took. A round should be short, to
 * notice a request to stop soon. But it visits every leaf, so it must be long enough to be worth
 * those visits.
 */
static uint64_t next_round(const struct plan *plan, double interval, uint64_t last, double seconds)
{
    const double aim = CLAMP(interval / 2, 0.05, 2);
    const double fitting = (double)last * fmin(aim / fmax(seconds, 1e-6), 8);
    const double least = (double)(plan->leaf_count + 1) * SAMPLES_A_LEAF_A_ROUND;
    return (uint64_t)fmin(fmax(fitting, least), 1e15);
}

struct saver saver_make(struct checkpoint *checkpoint, const struct record *record, double interval)
{
    return (struct saver){checkpoint, record, interval, machine_clock(), FIRST_ROUND};
}

bool saver_save(struct saver *saver, struct renderer *renderer, struct error *error)
{
    const bool ok = checkpoint_save(saver->checkpoint, renderer, *saver->record, error);
    saver->saved_at = machine_clock();
    return ok;
}

bool saver_walk_to(struct saver *saver, struct renderer *renderer, uint64_t samples,
                   struct error *error)
{
    const bool is_empty = band_tiles(&renderer->map, renderer->band) == 0;
    while (renderer->samples < samples) {
        const uint64_t left = samples - renderer->samples,
                       round = is_empty ? left : MIN(saver->round, left);
        const double began = machine_clock();
        if (!renderer_walk_to(renderer, renderer->samples + round, error))
            return false;
        saver->round = next_round(renderer->plan, saver->interval, round, machine_clock() - began);
        const bool stopping = caller_wants_stop(),
                   is_due = machine_clock() - saver->saved_at >= saver->interval;
        if ((stopping || (is_due && round < left)) && !saver_save(saver, renderer, error))
            return false;
        if (stopping)
            return fail(error, STATUS_STOPPED,
                        "stopped, with the work saved in %s; the same command resumes",
                        saver->checkpoint->path);
    }
    return true;
}
