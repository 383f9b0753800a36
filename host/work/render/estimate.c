#include "work/render/estimate.h"

#include <math.h>

#include "base/machine.h"

#define SLICE_SECONDS 0.15

/* Rough, and for one core. docs/performance.md says how near the estimates come. */
#define SECONDS_A_CELL 40e-9
#define SECONDS_A_PIXEL 4e-9

/* On a small share of the samples of the renderer's band. */
static bool measure_rate(struct renderer *renderer, double *samples_per_second, struct error *error)
{
    enum { FIRST_SAMPLES = 1 << 23 };
    const uint64_t samples = renderer->plan->scene->samples;
    uint64_t parts = DIVIDE_UP(samples / renderer->shard.count + 1, FIRST_SAMPLES);
    *samples_per_second = INFINITY;
    /* Slices grow until one takes long enough. The first does not count: it meets fresh memory. */
    for (uint64_t part = 0;; part++) {
        struct timing timing;
        const bool ok =
            renderer_time(renderer, (struct slice){samples, part, parts}, &timing, error);
        if (timing.samples > 0)
            *samples_per_second = timing.samples / timing.seconds;
        if (!ok || parts == 1 || (part > 0 && timing.seconds > SLICE_SECONDS))
            return ok;
        parts = (uint64_t)fmax(
            (double)parts * CLAMP(timing.seconds / (2 * SLICE_SECONDS), 1.0 / 16, 1), 1);
    }
}

static uint64_t file_bytes(const struct targets *targets, const struct scene *scene)
{
    /* A profile may be a press's, with four inks. */
    const struct extent extent = extent_of_scene(scene, scene->look.profile != NULL);
    uint64_t bytes = 0;
    for (size_t k = 0; k < targets->count; k++)
        bytes += target_needs(targets_at(targets, k), &extent).bytes;
    return bytes;
}

/* The time to read back, develop and write a picture in which so many tiles can be hit. */
static double writing_seconds(const struct look *look, size_t tiles)
{
    const struct rectangle part = look_part(look);
    return ((double)tiles * TILE_CELLS * SECONDS_A_CELL +
            (double)part.width * part.height * SECONDS_A_PIXEL) /
           machine_cores();
}

/* It times a little of the first band that has any tiles, and scales that up. */
bool estimate_render(struct estimate *estimate, struct renderer *renderer, uint64_t samples,
                     const struct targets *targets, struct error *error)
{
    const struct scene *scene = renderer->plan->scene;
    const struct tile_map *map = &renderer->map;
    struct band band = renderer_band_from(renderer, 0, map->strips);
    while (!band_tiles(map, band) && band.end < map->strips)
        band = renderer_band_from(renderer, band.end, map->strips);
    double rate = 0;
    if (!renderer_begin_band(renderer, band, 0, error) || !measure_rate(renderer, &rate, error))
        return false;
    estimate->file_bytes = file_bytes(targets, scene);
    estimate->seconds =
        (double)samples / rate + writing_seconds(&scene->look, map->before[map->strips]);
    return true;
}
