#include "work/render/estimate.h"

#include <math.h>

#include "base/machine.h"

#define SLICE_SECONDS 0.15

/* Rough, and for one core. docs/performance.md says how near the estimates come. */
#define SECONDS_A_CELL 40e-9
#define SECONDS_A_PIXEL 4e-9

bool estimate_rate(struct team *team, const struct plan *plan, struct shard shard, struct band band,
                   double *samples_per_second, struct error *error)
{
    enum { FIRST_SAMPLES = 1 << 23 };
    const uint64_t samples = plan->scene->samples;
    uint64_t parts = DIVIDE_UP(samples / shard.count + 1, FIRST_SAMPLES);
    *samples_per_second = INFINITY;
    /* Slices grow until one takes long enough. The first does not count: it meets fresh memory. */
    for (uint64_t part = 0;; part++) {
        struct work work = work_between(plan, shard, band, 0, samples);
        struct progress silent = progress_start(0, true);
        work_thin_out(&work, part, parts);
        const double walked = (double)work.samples, began = machine_clock();
        const bool ok = team_walk(team, &work, &silent, error);
        const double seconds = machine_clock() - began;
        work_free(&work);
        if (walked > 0)
            *samples_per_second = walked / seconds;
        if (!ok || parts == 1 || (part > 0 && seconds > SLICE_SECONDS))
            return ok;
        parts =
            (uint64_t)fmax((double)parts * CLAMP(seconds / (2 * SLICE_SECONDS), 1.0 / 16, 1), 1);
    }
}

uint64_t estimate_file_bytes(const struct targets *targets, const struct scene *scene)
{
    /* A profile may be a press's, with four inks. */
    const struct extent extent = extent_of_scene(scene, scene->look.profile != NULL);
    uint64_t bytes = 0;
    for (size_t k = 0; k < targets->count; k++)
        bytes += target_needs(targets_at(targets, k), &extent).bytes;
    return bytes;
}

double estimate_writing_seconds(const struct look *look, size_t tiles)
{
    const struct rectangle part = look_part(look);
    return ((double)tiles * TILE_CELLS * SECONDS_A_CELL +
            (double)part.width * part.height * SECONDS_A_PIXEL) /
           machine_cores();
}
