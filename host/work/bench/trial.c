#include "work/bench/trial.h"

#include <stdlib.h>

#include "base/embedded.h"
#include "base/machine.h"
#include "base/sort.h"
#include "engine/reference/reference.h"
#include "engine/samplers/guiding.h"
#include "engine/samplers/planning.h"
#include "readers/scene/override.h"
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
    plan_exposure(&trial->plan);
    if (wanted->insists)
        guiding_insist(&trial->plan);
    else if (trial->recipe.scene.sampling == SAMPLING_GUIDED)
        guiding_find(&trial->plan);
    return true;
}

bool trial_open(struct trial *trial, struct team *team, const struct trial_case *wanted,
                struct error *error)
{
    *trial = (struct trial){.team = team};
    team->kernel = wanted->kernel;
    const bool muted = warnings_mute(true);
    const bool planned = make_plan(trial, wanted, error);
    warnings_mute(muted);
    if (!planned)
        return false;
    const double began = machine_clock();
    if (!team_start_plan(team, &trial->plan, error))
        return false;
    trial->compile_seconds = machine_clock() - began;
    trial->map = tile_map_make(&trial->plan, (struct shard){0, 1}, &trial->plan.arena);
    size_t tiles = MIN(team_most_tiles(team, MIN(machine_memory() / 2, MOST_BAND_BYTES)),
                       trial->map.before[trial->map.strips]);
    tiles = MAX(tiles, trial->map.widest);
    if (!team_reserve(team, &tiles, trial->map.widest, error))
        return false;
    trial->band = band_from(&trial->map, 0, trial->map.strips, tiles);
    /* This has the band cleared, so that no timing includes the page faults of fresh memory. */
    for (size_t k = 0; k < team->count; k++)
        team->members[k].launcher.sums.are_zero = false;
    return team_begin_band(team, &trial->map, trial->band, error);
}

void trial_close(struct trial *trial)
{
    team_end_plan(trial->team);
    plan_free(&trial->plan);
    recipe_free(&trial->recipe);
}

static struct work work_of(const struct trial *trial, uint64_t samples)
{
    return work_between(&trial->plan, (struct shard){0, 1}, trial->band, 0, samples);
}

/* Frees the work. */
static bool walk(struct trial *trial, struct work *work, double *seconds, struct error *error)
{
    struct progress silent = progress_start(0, true);
    const double began = machine_clock();
    const bool ok = team_walk(trial->team, work, &silent, error);
    *seconds = machine_clock() - began;
    work_free(work);
    return ok;
}

static uint64_t checksum_of(const struct strip *strip)
{
    uint64_t checksum = 0;
    for (uint32_t column = 0; column < strip->columns; column++)
        checksum += checksum_of_tile(strip->tiles[column], column, strip->index, strip->channels);
    return checksum;
}

static bool wrong_counts(const struct trial *trial, const char *what, struct error *error)
{
    const struct member *member = trial->team->members;
    return fail(
        error, STATUS_DEVICE, "%s gives wrong counts for %s with the %s kernel and %s sampling: %s",
        member->device.info.name, trial->recipe.scene.origin, design_name(&member->launcher.design),
        sampler_name(trial->plan.identity.sampler), what);
}

/* `checksum` and `outputs` may be NULL. */
static bool read_band(struct trial *trial, uint64_t *checksum, struct outputs *outputs,
                      struct error *error)
{
    uint64_t hits = 0;
    bool ok = true;
    for (uint32_t index = 0; ok && index < trial->band.end; index++) {
        struct strip strip =
            strip_make(index, trial->map.columns, trial->recipe.scene.look.channels);
        ok = team_read(trial->team, &trial->map, trial->band, &strip, &hits, error);
        if (checksum)
            *checksum += checksum_of(&strip);
        if (ok && outputs)
            ok = outputs_take(outputs, &strip, error);
        strip_free(&strip);
    }
    if (ok && hits != team_tally(trial->team, TALLY_HITS))
        return wrong_counts(trial, "its histogram has lost hits", error);
    return ok;
}

bool trial_check(struct trial *trial, uint64_t samples, struct error *error)
{
    uint64_t tallies[TALLIES] = {0}, checksum = 0;
    double seconds = 0;
    struct work work = work_of(trial, samples);
    const uint64_t expected = reference_walk(&work, tallies);
    work_free(&work);
    work = work_of(trial, samples);
    if (!walk(trial, &work, &seconds, error))
        return false;
    if (!read_band(trial, &checksum, NULL, error))
        return false;
    for (enum tally tally = 0; tally < TALLIES; tally++)
        if (tallies[tally] != team_tally(trial->team, tally))
            return wrong_counts(trial, "its tallies differ from those of the reference walker",
                                error);
    if (checksum != expected)
        return wrong_counts(trial, "its histogram differs from that of the reference walker",
                            error);
    return true;
}

/* About 1 / `parts` of the work of a large render, from all over the picture. */
static struct work slice_of(const struct trial *trial, uint64_t part, uint64_t parts)
{
    const struct canvas *canvas = &trial->plan.canvas;
    struct work work =
        work_of(trial, MAX((uint64_t)QUALITY * canvas->width * canvas->height, FEWEST_SAMPLES));
    work_thin_out(&work, part, parts);
    return work;
}

bool trial_time(struct trial *trial, unsigned repeats, double seconds, struct rate *rate,
                struct error *error)
{
    double rates[MOST_REPEATS], taken = 0;
    uint64_t parts = 8192;
    repeats = CLAMP(repeats, 1, MOST_REPEATS);
    for (unsigned done = 0, part = 0; done < repeats; part++) {
        struct work work = slice_of(trial, part, parts);
        const double samples = (double)work.samples;
        if (!walk(trial, &work, &taken, error))
            return false;
        /* The first slice also waits for the band to be cleared. */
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
    sort_numbers(rates, repeats);
    *rate = (struct rate){rates[repeats / 2], rates[0], rates[repeats - 1]};
    return true;
}

bool trial_collect(struct trial *trial, bool writing, double *seconds, struct error *error)
{
    const struct plan *plan = &trial->plan;
    const char *folder = getenv("TMPDIR");
    const char *path = arena_format(&trial->plan.arena, "%s/chaoswalk-bench.tif",
                                    folder && *folder ? folder : "/tmp");
    const struct record record = {.recipe = trial->recipe.yaml.data,
                                  .canvas = plan->canvas,
                                  .channels = plan->scene->look.channels,
                                  .mass = plan->mass,
                                  .guide = plan->guide,
                                  .hit_scale = plan->hit_scale,
                                  .samples = team_tally(trial->team, TALLY_SAMPLES)};
    const double began = machine_clock();
    struct outputs outputs = {0};
    writing = writing && trial->band.end == trial->map.strips;
    bool ok = true;
    if (writing)
        ok = outputs_open(&outputs, &(struct targets){&path, 1}, &record, &plan->scene->look,
                          plan->exposure, error);
    if (ok)
        ok = read_band(trial, NULL, writing ? &outputs : NULL, error);
    outputs_discard(&outputs);
    *seconds = writing ? machine_clock() - began : NAN;
    return ok;
}
