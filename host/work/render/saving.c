/*
 * Walking with a checkpoint. The band is walked in short *rounds*. After each, all of its strips
 * are those of a finished render with fewer samples, and so can be saved.
 */
#include <math.h>

#include "base/machine.h"
#include "work/render/run.h"

enum { SAMPLES_A_LEAF_A_ROUND = 8192, FIRST_ROUND = 1 << 22 };

/* The band has `level` samples. A checkpoint's record is that of its first strip. */
static bool save(struct run *run, uint64_t level, struct error *error)
{
    run_note_samples(run, run->band.first ? checkpoint_level(&run->checkpoint, 0) : level);
    return checkpoint_save(&run->checkpoint, &run->outcome->record, run->band, level,
                           run_read_strip, run, error);
}

/*
 * The samples of the next round, given how long the last one took. A round should be short, to
 * notice a request to stop soon. But it visits every leaf, so it must be long enough to be worth
 * those visits.
 */
static uint64_t next_round(const struct run *run, uint64_t last, double seconds)
{
    const double aim = CLAMP(run->request->checkpoint_seconds / 2, 0.05, 2);
    const double fitting = (double)last * fmin(aim / fmax(seconds, 1e-6), 8);
    const double least = (double)(run->plan->leaf_count + 1) * SAMPLES_A_LEAF_A_ROUND;
    return (uint64_t)fmin(fmax(fitting, least), 1e15);
}

bool run_walk_and_save(struct run *run, struct error *error)
{
    const uint64_t samples = run->request->scene->samples;
    double saved = machine_clock();
    uint64_t round = FIRST_ROUND;
    for (uint64_t level = checkpoint_level(&run->checkpoint, run->band.first); level < samples;) {
        const uint64_t next =
            band_tiles(&run->map, run->band) ? MIN(level + round, samples) : samples;
        const double began = machine_clock();
        if (!run_walk(run, level, next, error))
            return false;
        level = next;
        round = next_round(run, round, machine_clock() - began);
        const bool stopping = caller_wants_stop();
        if (stopping || level == samples ||
            machine_clock() - saved >= run->request->checkpoint_seconds) {
            if (!save(run, level, error))
                return false;
            saved = machine_clock();
        }
        if (stopping)
            return fail(error, STATUS_STOPPED,
                        "stopped, with the work saved in %s; the same command resumes",
                        run->request->checkpoint);
    }
    return true;
}
