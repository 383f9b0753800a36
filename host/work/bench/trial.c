#include "work/bench/trial.h"

#include <stdlib.h>
#include <string.h>

#include "base/embedded.h"
#include "base/machine.h"
#include "base/sort.h"
#include "engine/reference/reference.h"
#include "engine/samplers/guiding.h"
#include "engine/samplers/planning.h"
#include "readers/scene/override.h"
#include "system/path.h"
#include "work/render/outputs.h"

enum { QUALITY = 100, MOST_REPEATS = 16 };
#define FEWEST_SAMPLES UINT64_C(10000000000)
#define MOST_BAND_BYTES (UINT64_C(2) << 30)

static bool read_case(struct recipe *recipe, const struct trial_case *wanted, struct error *error)
{
    struct document *document = &recipe->document;
    if (wanted->document)
        document_copy(document, wanted->document);
    else if (!recipe_parse(document, wanted->scene, embedded_find(EMBEDDED_SUITE, wanted->scene),
                           error))
        return false;
    override_key(document, "image", "size", wanted->size);
    override_key(document, "image", "color", wanted->color);
    override_key(document, "render", "sampling", wanted->sampling);
    return recipe_finish(recipe, error);
}

static bool make_plan(struct trial *trial, const struct trial_case *wanted, struct error *error)
{
    if (!read_case(&trial->recipe, wanted, error))
        return false;
    if (!plan_make(&trial->plan, &trial->recipe.scene, error))
        return false;
    if (wanted->insists)
        guiding_insist(&trial->plan);
    else if (trial->recipe.scene.sampling == SAMPLING_GUIDED)
        guiding_find(&trial->plan);
    return true;
}

bool trial_open(struct trial *trial, struct team *team, const struct trial_case *wanted,
                struct error *error)
{
    *trial = (struct trial){.kernel = wanted->kernel};
    if (!make_plan(trial, wanted, error))
        return false;
    trial->renderer = renderer_make(team, &trial->plan, (struct shard){0, 1});
    return trial_load(trial, error);
}

bool trial_load(struct trial *trial, struct error *error)
{
    struct renderer *renderer = &trial->renderer;
    struct team *team = renderer->team;
    const struct tile_map *map = &renderer->map;
    team->kernel = trial->kernel;
    if (!renderer_open(renderer, error))
        return false;
    const size_t tiles = MIN(team_most_tiles(team, MIN(machine_memory() / 2, MOST_BAND_BYTES)),
                             map->before[map->strips]);
    if (!renderer_reserve(renderer, MAX(tiles, map->widest), map->widest, error))
        return false;
    /* This has the band cleared, so that no timing includes the page faults of fresh memory. */
    for (size_t k = 0; k < team->count; k++)
        team->members[k].launcher.sums.are_zero = false;
    if (!renderer_begin_band(renderer, renderer_band_from(renderer, 0, map->strips), 0, error))
        return false;
    return renderer_walk_to(renderer, 0, error); /* which waits for the clearing */
}

/* The band's memory goes too, so that no trial depends on the one before. */
void trial_unload(struct trial *trial)
{
    struct team *team = trial->renderer.team;
    if (!trial->renderer.is_open)
        return;
    renderer_close(&trial->renderer);
    for (size_t k = 0; k < team->count; k++)
        sums_release_band(&team->members[k].launcher.sums);
}

bool trial_is_whole(const struct trial *trial)
{
    return trial->renderer.band.end == trial->renderer.map.strips;
}

uint64_t trial_large_samples(const struct trial *trial)
{
    const struct canvas *canvas = &trial->plan.canvas;
    return MAX((uint64_t)QUALITY * canvas->width * canvas->height, FEWEST_SAMPLES);
}

void trial_close(struct trial *trial)
{
    trial_unload(trial);
    plan_free(&trial->plan);
    recipe_free(&trial->recipe);
}

struct checksum_sink {
    struct strip_sink sink;
    uint64_t checksum;
};

static bool add_to_checksum(struct strip_sink *sink, struct strip *strip, struct error *error)
{
    (void)error;
    for (uint32_t column = 0; column < strip->columns; column++)
        ((struct checksum_sink *)sink)->checksum +=
            checksum_of_tile(strip->tiles[column], column, strip->index, strip->channels);
    return true;
}

bool trial_fail(const struct trial *trial, const char *what, struct error *error)
{
    const struct member *member = trial->renderer.team->members;
    const struct device *device = &member->device;
    return fail(error, STATUS_DEVICE,
                "device %u, %s, gives wrong counts for %s with the %s kernel and %s sampling: %s%s",
                device->info.number, device->info.name, trial->recipe.scene.origin,
                design_name(&member->launcher.design), sampler_name(trial->plan.identity.sampler),
                what, device->fuses ? ". Its compiler fuses a*b + c, which changes counts" : "");
}

static bool read_band(struct trial *trial, struct strip_sink *sink, struct error *error)
{
    if (renderer_read(&trial->renderer, sink, error))
        return true;
    return trial->renderer.has_lost_hits ? trial_fail(trial, "its histogram has lost hits", error)
                                         : false;
}

bool trial_checksum(struct trial *trial, uint64_t *checksum, struct error *error)
{
    struct checksum_sink sum = {{add_to_checksum}};
    const bool ok = read_band(trial, &sum.sink, error);
    *checksum = sum.checksum;
    return ok;
}

bool trial_check(struct trial *trial, uint64_t samples, struct error *error)
{
    struct renderer *renderer = &trial->renderer;
    uint64_t checksum = 0, tallies[TALLIES] = {0};
    struct work work = work_between(&trial->plan, renderer->shard, renderer->band, 0, samples);
    const uint64_t expected = reference_walk(&work, tallies);
    work_free(&work);
    if (!renderer_walk_to(renderer, samples, error) || !trial_checksum(trial, &checksum, error))
        return false;
    for (enum tally tally = 0; tally < TALLIES; tally++)
        if (tallies[tally] != renderer_tally(renderer, tally))
            return trial_fail(trial, "its tallies differ from those of the reference walker",
                              error);
    if (checksum != expected)
        return trial_fail(trial, "its histogram differs from that of the reference walker", error);
    return true;
}

struct rate rate_of_timings(const double *rates, size_t count)
{
    double *sorted = NEW(double, count);
    memcpy(sorted, rates, count * sizeof *sorted);
    sort_numbers(sorted, count);
    const struct rate rate = {(sorted[(count - 1) / 2] + sorted[count / 2]) / 2, sorted[0],
                              sorted[count - 1]};
    free(sorted);
    return rate;
}

bool trial_time(struct trial *trial, unsigned repeats, double seconds, struct rate *rate,
                struct error *error)
{
    const uint64_t large = trial_large_samples(trial);
    double rates[MOST_REPEATS];
    uint64_t parts = 8192;
    repeats = CLAMP(repeats, 1, MOST_REPEATS);
    for (unsigned done = 0, part = 0; done < repeats; part++) {
        struct timing timing;
        if (!renderer_time(&trial->renderer, (struct slice){large, part, parts}, &timing, error))
            return false;
        const double samples = timing.samples, taken = timing.seconds;
        /* The first slice warms the device up. */
        if (part == 0)
            continue;
        /* A thin slice of a few leaves may be empty, and then it tells nothing of the rate. */
        if (samples == 0 && done && parts > 1)
            continue;
        if (done || (samples > 0 && taken > seconds / 2) || parts == 1)
            rates[done++] = samples / taken;
        else
            parts = (uint64_t)fmax((double)parts * fmax(taken / seconds, 1.0 / 16), 1);
    }
    *rate = rate_of_timings(rates, repeats);
    return true;
}

bool trial_time_writing(struct trial *trial, double *seconds, struct error *error)
{
    const struct renderer *renderer = &trial->renderer;
    const char *folder = arena_adopt(&trial->plan.arena, allocated(system_temporary_folder()));
    const char *path = arena_format(&trial->plan.arena, "%s/chaoswalk-bench.tif", folder);
    const struct exposure exposure = plan_exposure(&trial->plan);
    struct record record = renderer_record(renderer, trial->recipe.yaml.data);
    record.samples = renderer_tally(renderer, TALLY_SAMPLES);
    const double began = machine_clock();
    struct outputs outputs;
    const bool ok = outputs_open(&outputs, &(struct targets){&path, 1}, &record,
                                 &trial->recipe.scene.look, exposure, error) &&
                    read_band(trial, &outputs.sink, error);
    outputs_discard(&outputs);
    *seconds = machine_clock() - began;
    return ok;
}
