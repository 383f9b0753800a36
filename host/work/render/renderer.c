#include "work/render/renderer.h"

#include <inttypes.h>

#include "base/machine.h"

struct renderer renderer_make(struct team *team, struct plan *plan, struct shard shard)
{
    return (struct renderer){team, plan, shard, tile_map_make(plan, shard, &plan->arena)};
}

void renderer_narrow(struct renderer *renderer, const bool *leaves)
{
    renderer->only_leaves = leaves;
    renderer->map = tile_map_of_leaves(renderer->plan, leaves, &renderer->plan->arena);
}

bool renderer_open(struct renderer *renderer, struct error *error)
{
    if (!turn_take(&renderer->team->turn, error))
        return false;
    renderer->is_open = true;
    const double began = machine_clock();
    const bool ok = team_start_plan(renderer->team, renderer->plan, error);
    renderer->compiling_seconds = machine_clock() - began;
    return ok;
}

void renderer_close(struct renderer *renderer)
{
    if (!renderer->is_open)
        return;
    renderer->is_open = false;
    progress_end(&renderer->progress);
    team_end_plan(renderer->team);
    turn_end(&renderer->team->turn);
}

bool renderer_reserve(struct renderer *renderer, size_t most, size_t fewest, struct error *error)
{
    renderer->most_tiles = most;
    return team_reserve(renderer->team, &renderer->most_tiles, fewest, error);
}

struct band renderer_band_from(const struct renderer *renderer, uint32_t first, uint32_t end)
{
    return band_from(&renderer->map, first, end, renderer->most_tiles);
}

bool renderer_begin_band(struct renderer *renderer, struct band band, uint64_t samples,
                         struct error *error)
{
    renderer->band = band;
    renderer->samples = samples;
    renderer->devices = team_survivors(renderer->team);
    return team_begin_band(renderer->team, &renderer->map, band, error);
}

/* Empties the ranges of the leaves that are left out, and moves the others to `first_crew`. */
static void adjust_work(const struct renderer *renderer, struct work *work)
{
    const uint64_t shift = renderer->first_crew * plan_crew_samples(renderer->plan);
    for (size_t k = 0; k < work->ranges.count; k++) {
        struct sample_range *range = &work->ranges.items[k];
        const bool is_walked = !renderer->only_leaves || renderer->only_leaves[range->leaf];
        range->first += shift;
        range->end = is_walked ? range->end + shift : range->first;
    }
}

bool renderer_walk_to(struct renderer *renderer, uint64_t samples, struct error *error)
{
    const double began = machine_clock();
    struct work work =
        work_between(renderer->plan, renderer->shard, renderer->band, renderer->samples, samples);
    adjust_work(renderer, &work);
    const bool ok = team_walk(renderer->team, &work, &renderer->progress, error);
    work_free(&work);
    renderer->samples = samples;
    renderer->walking_seconds += machine_clock() - began;
    return ok;
}

static bool check_hits(struct renderer *renderer, uint64_t hits, struct error *error)
{
    const uint64_t counted = renderer_tally(renderer, TALLY_HITS);
    renderer->has_lost_hits = hits != counted;
    return hits == counted ||
           fail(error, STATUS_DEVICE,
                "the device's histogram holds %" PRIu64 " hits where its kernel counted %" PRIu64
                "; `chaoswalk devices --test` checks the device",
                hits, counted);
}

bool renderer_read(struct renderer *renderer, struct strip_sink *sink, struct error *error)
{
    const struct band band = renderer->band;
    uint64_t hits = 0;
    bool ok = true;
    for (uint32_t index = band.first; ok && index < band.end; index++) {
        if (sink->wants && !sink->wants(sink, index))
            continue;
        struct strip strip =
            strip_make(index, renderer->map.columns, renderer->plan->scene->look.channels);
        ok = team_read(renderer->team, &renderer->map, band, &strip, &hits, error);
        if (ok && !sink->wants && index + 1 == band.end)
            ok = check_hits(renderer, hits, error);
        if (ok)
            ok = sink->take(sink, &strip, error);
        strip_free(&strip);
    }
    return ok;
}

uint64_t renderer_tally(const struct renderer *renderer, enum tally tally)
{
    return team_tally(renderer->team, tally);
}

/* Another program has taken some of a device's memory. If no band is smaller, the device goes. */
static bool make_bands_smaller(struct renderer *renderer, struct error *error)
{
    const size_t fewest = renderer->map.widest,
                 present = band_tiles(&renderer->map, renderer->band);
    if (present <= fewest)
        team_drop_short_devices(renderer->team);
    const size_t most = present > fewest ? MAX(present / 4 * 3, fewest) : renderer->most_tiles;
    if (!team_survivors(renderer->team) || !renderer_reserve(renderer, most, fewest, error))
        return false;
    if (present > fewest)
        inform("a device has run out of memory, so the render goes on in smaller bands");
    return true;
}

bool renderer_recover(struct renderer *renderer, struct error *error)
{
    const size_t survivors = team_survivors(renderer->team);
    if (team_lacks_memory(renderer->team))
        return make_bands_smaller(renderer, error);
    return survivors > 0 && survivors < renderer->devices;
}

bool renderer_time(struct renderer *renderer, struct slice slice, struct timing *timing,
                   struct error *error)
{
    struct work work =
        work_between(renderer->plan, renderer->shard, renderer->band, 0, slice.samples);
    struct progress silent = {0};
    work_thin_out(&work, slice.part, slice.parts);
    timing->samples = (double)work.samples;
    const double began = machine_clock();
    const bool ok = team_walk(renderer->team, &work, &silent, error);
    timing->seconds = machine_clock() - began;
    work_free(&work);
    return ok;
}

struct record renderer_record(const struct renderer *renderer, const char *recipe)
{
    struct plan *plan = renderer->plan;
    const struct look *look = &plan->scene->look;
    const struct record record = {
        .recipe = arena_format(&plan->arena, "%s", recipe),
        .canvas = plan->canvas,
        .channels = look->channels,
        .identity = plan->identity,
        .exposure = look->brightness > 0 ? (struct exposure){0} : plan->exposure,
        .mass = plan->mass,
        .guide = plan->guide,
        .hit_scale = plan->hit_scale,
        .samples = plan->scene->noise > 0 ? 0 : plan->scene->samples,
        .shard_count = renderer->shard.count,
        .has_shard = ARENA_NEW(&plan->arena, bool, renderer->shard.count),
    };
    record.has_shard[renderer->shard.index] = true;
    return record;
}

/* Bad and hidden points have no place in the picture, so the first band's tallies count them all.
 */
void renderer_note_tallies(const struct renderer *renderer, uint64_t samples,
                           const struct record *stored, struct record *record)
{
    const struct plan *plan = renderer->plan;
    const bool adds = renderer->is_open && renderer->band.first == 0;
    struct work whole = work_between(plan, renderer->shard, band_of_all(&plan->canvas), 0, samples);
    record->samples = samples;
    record->offered = plan->leaf_count || renderer->shard.index ? whole.samples : samples;
    record->walkers = whole.walkers;
    record->bad = stored->bad + (adds ? renderer_tally(renderer, TALLY_BAD) : 0);
    record->hidden = stored->hidden + (adds ? renderer_tally(renderer, TALLY_HIDDEN) : 0);
    work_free(&whole);
}
