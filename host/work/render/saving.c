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

bool walk_and_save(struct renderer *renderer, const struct checkpoint *checkpoint,
                   const struct record *record, double interval, struct grain_meter *grain_meter,
                   struct error *error)
{
    const uint64_t all = renderer->plan->scene->samples;
    const bool is_empty = band_tiles(&renderer->map, renderer->band) == 0;
    double saved = machine_clock();
    for (uint64_t round = FIRST_ROUND; renderer->samples < all;) {
        const uint64_t next = is_empty ? all : MIN(renderer->samples + round, all);
        const double began = machine_clock();
        if (!renderer_walk_and_measure(renderer, next, grain_meter, error))
            return false;
        round = next_round(renderer->plan, interval, round, machine_clock() - began);
        const bool stopping = caller_wants_stop();
        if (stopping || next == all || machine_clock() - saved >= interval) {
            if (!checkpoint_save(checkpoint, renderer, *record, error))
                return false;
            saved = machine_clock();
        }
        if (stopping)
            return fail(error, STATUS_STOPPED,
                        "stopped, with the work saved in %s; the same command resumes",
                        checkpoint->path);
    }
    return true;
}
