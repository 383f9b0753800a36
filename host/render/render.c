#include "render/render.h"

#include <inttypes.h>
#include <math.h>
#include <stdlib.h>

#include "base/machine.h"
#include "grain/gauge.h"
#include "render/checkpoint.h"
#include "render/replay.h"

enum { SPARE_BYTES = 24 << 20, SAMPLES_A_LEAF_A_ROUND = 8192, FIRST_ROUND = 1 << 22 };

/* Under focused sampling a larger band would save few walkers, and fresh memory is slow. */
#define FOCUSED_BAND_BYTES (UINT64_C(256) << 20)

struct run {
    const struct request *request;
    struct team *team;
    struct outcome *outcome;
    const struct plan *plan;
    struct tile_map map;
    size_t most_tiles;
    uint64_t spare_bytes; /* of the memory that is allowed */
    struct progress progress;
    struct checkpoint checkpoint;
    struct outputs outputs;
    struct gauge gauge;

    struct band band; /* the one on the devices */
    uint64_t hits_read;
    uint64_t round; /* the samples between two looks at the clock and the signals */
};

/* Brings the record up to a render of so many samples. The first band has seen every bad one. */
static void note_samples(const struct run *run, uint64_t samples)
{
    const struct shard shard = run->request->shard;
    const struct record *base = &run->checkpoint.base.record;
    struct record *record = &run->outcome->record;
    struct work whole = work_between(run->plan, shard, band_of_all(&run->plan->canvas), 0, samples);
    record->samples = samples;
    record->offered = run->plan->leaf_count || shard.index ? whole.samples : samples;
    record->walkers = whole.walkers;
    record->bad = base->bad + (run->band.first ? 0 : team_tally(run->team, TALLY_BAD));
    record->hidden = base->hidden + (run->band.first ? 0 : team_tally(run->team, TALLY_HIDDEN));
    work_free(&whole);
}

static void start_record(struct outcome *outcome, const struct request *request)
{
    struct plan *plan = &outcome->plan;
    outcome->record = (struct record){
        .recipe = arena_format(&plan->arena, "%s", request->recipe),
        .canvas = plan->canvas,
        .channels = request->scene->look.channels,
        .identity = plan->identity,
        .exposure = request->scene->look.brightness > 0 ? (struct exposure){0} : plan->exposure,
        .mass = plan->mass,
        .guide = plan->guide,
        .hit_scale = plan->hit_scale,
        .samples = request->scene->samples,
        .shard_count = request->shard.count,
        .has_shard = ARENA_NEW(&plan->arena, bool, request->shard.count),
    };
    outcome->record.has_shard[request->shard.index] = true;
}

/* The next unfinished band, which is empty if there is none. Its strips are all as far on. */
static struct band next_band(const struct run *run, uint32_t first)
{
    const uint32_t strips = run->map.strips;
    while (first < strips &&
           checkpoint_level(&run->checkpoint, first) == run->request->scene->samples)
        first++;
    uint32_t end = first;
    while (end < strips &&
           checkpoint_level(&run->checkpoint, end) == checkpoint_level(&run->checkpoint, first))
        end++;
    return first < strips ? band_from(&run->map, first, end, run->most_tiles)
                          : (struct band){strips, strips};
}

static bool budget_memory(struct run *run, struct error *error)
{
    const struct request *request = run->request;
    const uint64_t tile_bytes = device_tile_bytes(request->scene->look.channels),
                   in_use = machine_memory_in_use();
    const uint64_t cap = request->memory ? request->memory : machine_memory() / 10 * 8,
                   strip_bytes =
                       run->map.widest * tile_bytes * 2; /* the host has sums of 64 bits */
    const uint64_t fixed = in_use + SPARE_BYTES + gauge_bytes(&run->gauge) +
                           targets_bytes(&request->targets, &request->scene->look, strip_bytes) +
                           (request->checkpoint ? 3 * strip_bytes : 0) +
                           2 * run->plan->leaf_count * sizeof(struct sample_range);
    size_t tiles = team_most_tiles(run->team, cap - MIN(cap, fixed));
    if (team_most_tiles(run->team, UINT64_MAX) < run->map.widest)
        return fail(error, STATUS_DEVICE,
                    "%d rows of this picture take %" PRIu64 " MiB, more than the device holds",
                    TILE, run->map.widest * tile_bytes >> 20);
    if (tiles < run->map.widest || cap < fixed)
        return fail(error, request->memory ? STATUS_INPUT : STATUS_NO_MEMORY,
                    "this render needs about %" PRIu64
                    " MiB of memory, of which the OpenCL driver and the plan hold %" PRIu64
                    ", and %s %" PRIu64 " MiB",
                    (fixed + team_host_bytes(run->team, run->map.widest)) / (1 << 20) + 1,
                    in_use >> 20, request->memory ? "--memory allows" : "the machine has",
                    cap >> 20);
    if (run->plan->focused && !request->checkpoint)
        tiles = MIN(tiles, MAX(FOCUSED_BAND_BYTES / tile_bytes, 16 * run->map.widest));
    tiles = MIN(tiles, run->map.before[run->map.strips]);
    /* A device may have less to give than it claims. */
    while (!team_reserve(run->team, tiles, error)) {
        if (tiles <= run->map.widest)
            return false;
        tiles = MAX(tiles / 4 * 3, run->map.widest);
    }
    run->most_tiles = tiles;
    run->outcome->estimate.memory = fixed + team_host_bytes(run->team, tiles);
    run->spare_bytes = cap - MIN(cap, fixed + team_host_bytes(run->team, tiles));
    return true;
}

static void start_progress(struct run *run)
{
    uint64_t total = 0;
    for (struct band band = next_band(run, 0); band.first < band.end;
         band = next_band(run, band.end)) {
        struct work work = work_between(run->plan, run->request->shard, band,
                                        checkpoint_level(&run->checkpoint, band.first),
                                        run->request->scene->samples);
        total += work.samples;
        run->outcome->bands++;
        work_free(&work);
    }
    if (run->outcome->bands > 1 && !run->plan->focused && !run->plan->wanted.width)
        inform("the histogram does not fit in memory at once, and plain sampling walks every "
               "sample for each of its %u bands: this takes %u times as long as with enough memory",
               run->outcome->bands, run->outcome->bands);
    run->progress = progress_start(total, run->request->quiet || run->request->is_dry);
    run->progress.must_finish = run->request->checkpoint != NULL;
}

static bool prepare_devices(struct run *run, struct error *error)
{
    const double began = machine_clock();
    if (!team_start_plan(run->team, run->plan, error) || !budget_memory(run, error))
        return false;
    run->outcome->compiling_seconds = machine_clock() - began;
    start_progress(run);
    return true;
}

static bool walk_samples(struct run *run, uint64_t from, uint64_t to, struct error *error)
{
    const double began = machine_clock();
    struct work work = work_between(run->plan, run->request->shard, run->band, from, to);
    const bool ok = team_walk(run->team, &work, &run->progress, error);
    work_free(&work);
    run->outcome->walking_seconds += machine_clock() - began;
    return ok;
}

static bool feed_gauge(struct run *run, bool at_end, struct error *error)
{
    bool ok = true;
    for (uint32_t k = 0; ok && k < run->gauge.strip_count; k++) {
        const uint32_t index = run->gauge.strips[k];
        if (index < run->band.first || index >= run->band.end)
            continue;
        struct strip strip = strip_make(index, run->map.columns, run->outcome->record.channels);
        uint64_t hits = 0;
        ok = team_read(run->team, &run->map, run->band, &strip, &hits, error);
        gauge_take(&run->gauge, k, at_end, &strip,
                   run->map.reached + (size_t)index * run->map.columns);
        strip_free(&strip);
    }
    return ok;
}

/* With a gauge it stops half way through the render, and at its end, to show it the counts. */
static bool walk(struct run *run, uint64_t from, uint64_t to, struct error *error)
{
    const uint64_t samples = run->request->scene->samples, half = samples / 2;
    if (run->gauge.strip_count && from < half && half <= to) {
        if (!walk_samples(run, from, half, error) || !feed_gauge(run, false, error))
            return false;
        from = half;
    }
    if (!walk_samples(run, from, to, error))
        return false;
    return to == samples ? feed_gauge(run, true, error) : true;
}

/* The last strip of a band is refused unless the band holds every hit that the kernels counted. */
static bool read_strip(void *context, struct strip *strip, struct error *error)
{
    struct run *run = context;
    if (strip->index == run->band.first)
        run->hits_read = 0;
    if (!team_read(run->team, &run->map, run->band, strip, &run->hits_read, error))
        return false;
    if (strip->index + 1 == run->band.end && run->hits_read != team_tally(run->team, TALLY_HITS))
        return fail(error, STATUS_DEVICE,
                    "the device's histogram holds %" PRIu64
                    " hits where its kernel counted %" PRIu64
                    "; `chaoswalk devices --test` checks the device",
                    run->hits_read, team_tally(run->team, TALLY_HITS));
    return true;
}

static bool deliver_band(struct run *run, struct error *error)
{
    const struct request *request = run->request;
    const struct record *record = &run->outcome->record;
    bool ok = true;
    if (run->band.first == 0) {
        note_samples(run, request->scene->samples);
        ok = outputs_open(&run->outputs, &request->targets, record, &request->scene->look,
                          run->plan->exposure, error);
    }
    /* Strips may wait in what memory is spare, to be written while the next band is walked. */
    const bool walks_on = run->map.before[run->band.end] < run->map.before[run->map.strips];
    outputs_allow_backlog(&run->outputs,
                          walks_on ? MIN(run->spare_bytes / 2, 2 * FOCUSED_BAND_BYTES) : 0);
    for (uint32_t index = run->band.first; ok && index < run->band.end; index++) {
        struct strip strip = strip_make(index, run->map.columns, record->channels);
        ok = read_strip(run, &strip, error) && outputs_take(&run->outputs, &strip, error);
        strip_free(&strip);
    }
    return ok;
}

static bool save(struct run *run, uint64_t level, struct error *error)
{
    note_samples(run, run->band.first ? checkpoint_level(&run->checkpoint, 0) : level);
    return checkpoint_save(&run->checkpoint, &run->outcome->record, run->band, level, read_strip,
                           run, error);
}

/* Every round visits every leaf, so it must not get so short that the visits are all its work. */
static void size_round(struct run *run, double seconds)
{
    const double aim = CLAMP(run->request->checkpoint_seconds / 2, 0.05, 2);
    const double fitting = (double)run->round * fmin(aim / fmax(seconds, 1e-6), 8);
    run->round = (uint64_t)fmin(
        fmax(fitting, (double)(run->plan->leaf_count + 1) * SAMPLES_A_LEAF_A_ROUND), 1e15);
}

static bool walk_in_rounds(struct run *run, struct error *error)
{
    const uint64_t samples = run->request->scene->samples;
    double saved = machine_clock();
    run->round = FIRST_ROUND;
    for (uint64_t level = checkpoint_level(&run->checkpoint, run->band.first); level < samples;) {
        const uint64_t next =
            band_tiles(&run->map, run->band) ? MIN(level + run->round, samples) : samples;
        const double began = machine_clock();
        if (!walk(run, level, next, error))
            return false;
        level = next;
        size_round(run, machine_clock() - began);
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

static bool make_band(struct run *run, struct error *error)
{
    if (!team_begin_band(run->team, &run->map, run->band, error))
        return false;
    if (checkpoint_level(&run->checkpoint, run->band.first) > 0)
        gauge_close(&run->gauge); /* the devices will hold only the later samples */
    if (run->request->checkpoint)
        return walk_in_rounds(run, error);
    return walk(run, 0, run->request->scene->samples, error) && deliver_band(run, error);
}

/* What a device had gathered is lost when it fails, so the others begin its band again. */
static bool make_bands(struct run *run, struct error *error)
{
    for (uint32_t first = 0; run->band = next_band(run, first), run->band.first < run->band.end;) {
        const size_t before = team_survivors(run->team);
        const bool made = make_band(run, error);
        const size_t after = team_survivors(run->team);
        if ((!made && (after == before || after == 0)) ||
            (run->request->checkpoint && !checkpoint_rebase(&run->checkpoint, error)))
            return false;
        first = made ? run->band.end : run->band.first;
    }
    return true;
}

static bool finish(struct run *run, struct error *error)
{
    const struct request *request = run->request;
    struct record *record = &run->outcome->record;
    if (!request->checkpoint) {
        record->hits = run->outputs.record.hits;
        return outputs_commit(&run->outputs, error);
    }
    note_samples(run, request->scene->samples);
    record->hits = run->checkpoint.base.record.hits;
    return replay(&run->checkpoint.base, 1, record, &request->scene->look, run->plan->exposure,
                  &request->targets, error);
}

static void remark_on(const struct run *run)
{
    const struct record *record = &run->outcome->record;
    const struct view *view = &record->canvas.view;
    const char *origin = run->request->scene->origin;
    if (!record->hits && run->plan->wanted.width)
        warn("%s: no sample fell near the crop, so the picture is empty", origin);
    else if (!record->hits && record->shard_count == 1)
        warn("%s: no sample fell in the view (x from %g to %g), so the picture is empty; "
             "`chaoswalk analyze` gives the bounds of the attractor",
             origin, view->x[0], view->x[1]);
    const uint64_t bad = record_fates(record).bad;
    if (bad > record->offered / 100)
        warn("%s: %.3g%% of the points were not finite, and their walkers started again", origin,
             100 * (double)bad / (double)record->offered);
}

/* A checkpoint keeps the exposure that it was begun with, unless the scene now sets its own. */
static void keep_stored_exposure(struct outcome *outcome, const struct record *stored)
{
    if (stored->exposure.brightness > 0 && outcome->record.exposure.brightness > 0)
        outcome->plan.exposure = outcome->record.exposure = stored->exposure;
}

/* Times the first band that has any samples. */
static bool estimate(struct run *run, struct error *error)
{
    const struct request *request = run->request;
    const struct look *look = &request->scene->look;
    struct band band = next_band(run, 0);
    while (!band_tiles(&run->map, band) && band.end < run->map.strips)
        band = next_band(run, band.end);
    double rate = 0;
    if (!team_begin_band(run->team, &run->map, band, error) ||
        !estimate_rate(run->team, run->plan, request->shard, band, &rate, error))
        return false;
    run->outcome->estimate.file_bytes = estimate_file_bytes(&request->targets, look);
    run->outcome->estimate.seconds =
        (double)run->progress.total / rate +
        estimate_writing_seconds(look, run->map.before[run->map.strips]);
    return true;
}

static double grain_reached(const struct run *run)
{
    const struct record *record = &run->outcome->record;
    return gauge_grain(
        &run->gauge,
        (struct exposing){&run->request->scene->look, canvas_cell_side(&record->canvas),
                          record_hit_scale(record), record_hit_mass(record), run->plan->exposure});
}

/* All that needs the devices. Renders on other threads wait their turn. */
static bool use_team(struct run *run, struct error *error)
{
    if (next_band(run, 0).first == run->map.strips)
        return true;
    if (!turn_take(&run->team->turn, error))
        return false;
    bool made = prepare_devices(run, error);
    if (made)
        made = run->request->is_dry ? estimate(run, error) : make_bands(run, error);
    progress_end(&run->progress);
    team_describe(run->team, &run->outcome->devices, &run->outcome->kernels);
    team_end_plan(run->team);
    turn_end(&run->team->turn);
    return made;
}

static bool run_plan(struct run *run, struct error *error)
{
    const struct request *request = run->request;
    struct outcome *outcome = run->outcome;
    start_record(outcome, request);
    if (!request->checkpoint)
        outcome->plan.wanted =
            targets_cells_wanted(&request->targets, &request->scene->look, &run->plan->canvas);
    run->map = tile_map_make(run->plan, request->shard, &outcome->plan.arena);
    if (request->is_dry)
        return use_team(run, error);
    if (request->measures_grain && request->shard.count == 1 && !run->plan->wanted.width)
        gauge_open(&run->gauge, run->map.before, run->map.strips, outcome->record.channels);
    if (request->checkpoint &&
        !checkpoint_open(&run->checkpoint, request->checkpoint, &outcome->record, error))
        return false;
    keep_stored_exposure(outcome, &run->checkpoint.base.record);
    const uint64_t before = run->checkpoint.base.record.offered;
    const double began = machine_clock();
    if (!use_team(run, error) || !finish(run, error))
        return false;
    outcome->grain = grain_reached(run);
    outcome->walked = outcome->record.offered - before;
    outcome->writing_seconds =
        machine_clock() - began - outcome->compiling_seconds - outcome->walking_seconds;
    remark_on(run);
    return true;
}

bool render(const struct request *request, struct team *team, struct outcome *outcome,
            struct error *error)
{
    const double began = machine_clock();
    *outcome = (struct outcome){.grain = NAN};
    if (!targets_check(&request->targets, &request->scene->look, error) ||
        !plan_make(&outcome->plan, request->scene, error) ||
        !settle_guide(&outcome->plan, request->guide, request->checkpoint, error))
        return false;
    outcome->planning_seconds = machine_clock() - began;
    struct run run = {.request = request, .team = team, .outcome = outcome, .plan = &outcome->plan};
    const bool ok = run_plan(&run, error);
    outputs_discard(&run.outputs);
    checkpoint_close(&run.checkpoint);
    gauge_close(&run.gauge);
    return ok;
}

void outcome_free(struct outcome *outcome)
{
    plan_free(&outcome->plan);
    text_free(&outcome->devices);
    text_free(&outcome->kernels);
}
