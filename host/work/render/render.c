#include "work/render/render.h"

#include <math.h>

#include "base/machine.h"
#include "engine/samplers/planning.h"
#include "work/render/replay.h"
#include "work/render/run.h"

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

/* Counts the bands and the samples that are still to be walked, from the present band on. */
static void start_progress(struct run *run)
{
    uint64_t total = 0;
    run->outcome->bands = run->bands_made;
    for (struct band band = run_next_band(run, run->band.first); band.first < band.end;
         band = run_next_band(run, band.end)) {
        struct work work = work_between(run->plan, run->request->shard, band,
                                        checkpoint_level(&run->checkpoint, band.first),
                                        run->request->scene->samples);
        total += work.samples;
        run->outcome->bands++;
        work_free(&work);
    }
    if (run->outcome->bands > 1 && !run->plan->focused && !run->plan->wanted.width)
        inform("the histogram does not fit in memory at once, and %s sampling walks every "
               "sample for each of its %u bands: this takes %u times as long as with enough memory",
               sampler_name(run->plan->identity.sampler), run->outcome->bands, run->outcome->bands);
    run->progress = progress_start(total, run->request->quiet || run->request->is_dry);
    run->progress.must_finish = run->request->checkpoint != NULL;
}

static bool prepare_devices(struct run *run, struct error *error)
{
    const double began = machine_clock();
    if (!team_start_plan(run->team, run->plan, error))
        return false;
    if (!budget_make(&run->budget, run->request, run->plan, &run->map,
                     grain_meter_bytes(&run->grain_meter), run->team, error))
        return false;
    run->outcome->estimate.memory = run->budget.peak_bytes;
    run->outcome->compiling_seconds = machine_clock() - began;
    start_progress(run);
    return true;
}

/* Reads the finished band back, and hands its strips to the outputs. */
static bool deliver_band(struct run *run, struct error *error)
{
    const struct request *request = run->request;
    const struct record *record = &run->outcome->record;
    bool ok = true;
    if (run->band.first == 0) {
        run_note_samples(run, request->scene->samples);
        ok = outputs_open(&run->outputs, &request->targets, record, &request->scene->look,
                          run->plan->exposure, error);
    }
    /* Strips may wait in what memory is spare, to be written while the next band is walked. */
    const bool walks_on = run->map.before[run->band.end] < run->map.before[run->map.strips];
    outputs_allow_backlog(&run->outputs,
                          walks_on ? MIN(run->budget.spare_bytes / 2, 2 * FOCUSED_BAND_BYTES) : 0);
    for (uint32_t index = run->band.first; ok && index < run->band.end; index++) {
        struct strip strip = strip_make(index, run->map.columns, record->channels);
        ok = run_read_strip(run, &strip, error);
        if (ok)
            ok = outputs_take(&run->outputs, &strip, error);
        strip_free(&strip);
    }
    return ok;
}

static bool make_band(struct run *run, struct error *error)
{
    if (!team_begin_band(run->team, &run->map, run->band, error))
        return false;
    if (checkpoint_level(&run->checkpoint, run->band.first) > 0)
        grain_meter_close(&run->grain_meter); /* the devices will hold only the later samples */
    if (run->request->checkpoint)
        return run_walk_and_save(run, error);
    if (!run_walk(run, 0, run->request->scene->samples, error))
        return false;
    return deliver_band(run, error);
}

/* Another program has taken some of a device's memory. If no band is smaller, the device goes. */
static bool make_bands_smaller(struct run *run, struct error *error)
{
    const size_t fewest = run->map.widest, present = band_tiles(&run->map, run->band);
    size_t *tiles = &run->budget.most_tiles;
    if (present <= fewest)
        team_drop_short_devices(run->team);
    else
        *tiles = MAX(present / 4 * 3, fewest);
    if (!team_survivors(run->team) || !team_reserve(run->team, tiles, fewest, error))
        return false;
    if (present > fewest)
        inform("a device has run out of memory, so the render goes on in smaller bands");
    start_progress(run);
    return true;
}

/* Whether a band that failed can be begun again. What the devices had gathered of it is lost. */
static bool recover(struct run *run, size_t devices_before, struct error *error)
{
    if (team_lacks_memory(run->team))
        return make_bands_smaller(run, error);
    return team_survivors(run->team) > 0 && team_survivors(run->team) < devices_before;
}

static bool make_bands(struct run *run, struct error *error)
{
    run->band = run_next_band(run, 0);
    while (run->band.first < run->band.end) {
        const size_t devices = team_survivors(run->team);
        const bool made = make_band(run, error);
        if (!made && !recover(run, devices, error))
            return false;
        if (run->request->checkpoint && !checkpoint_rebase(&run->checkpoint, error))
            return false;
        run->bands_made += made;
        run->band = run_next_band(run, made ? run->band.end : run->band.first);
    }
    return true;
}

/* With a checkpoint the bands went into that, and the outputs are now made from it. */
static bool finish(struct run *run, struct error *error)
{
    const struct request *request = run->request;
    struct record *record = &run->outcome->record;
    if (!request->checkpoint) {
        record->hits = run->outputs.record.hits;
        return outputs_commit(&run->outputs, error);
    }
    run_note_samples(run, request->scene->samples);
    record->hits = run->checkpoint.base.record.hits;
    return replay(&run->checkpoint.base, 1, record, &request->scene->look, run->plan->exposure,
                  &request->targets, error);
}

static void warn_of_poor_result(const struct run *run)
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

/* All that needs the devices. Renders on other threads wait their turn. */
static bool use_team(struct run *run, struct error *error)
{
    if (run_next_band(run, 0).first == run->map.strips)
        return true;
    if (!turn_take(&run->team->turn, error))
        return false;
    bool made = prepare_devices(run, error);
    if (made)
        made = run->request->is_dry ? run_dry(run, error) : make_bands(run, error);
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
        grain_meter_open(&run->grain_meter, run->map.before, run->map.strips,
                         outcome->record.channels);
    if (request->checkpoint &&
        !checkpoint_open(&run->checkpoint, request->checkpoint, &outcome->record, error))
        return false;
    keep_stored_exposure(outcome, &run->checkpoint.base.record);
    const uint64_t before = run->checkpoint.base.record.offered;
    const double began = machine_clock();
    if (!use_team(run, error))
        return false;
    if (!finish(run, error))
        return false;
    outcome->grain = run_grain(run);
    outcome->walked = outcome->record.offered - before;
    outcome->writing_seconds =
        machine_clock() - began - outcome->compiling_seconds - outcome->walking_seconds;
    warn_of_poor_result(run);
    return true;
}

bool render(const struct request *request, struct team *team, struct outcome *outcome,
            struct error *error)
{
    const double began = machine_clock();
    *outcome = (struct outcome){.grain = NAN};
    if (!targets_check(&request->targets, request->scene, error))
        return false;
    if (!plan_make(&outcome->plan, request->scene, error))
        return false;
    warnings_say(&outcome->plan.warnings);
    plan_exposure(&outcome->plan);
    if (!settle_guide(&outcome->plan, request->guide, request->checkpoint, error))
        return false;
    outcome->planning_seconds = machine_clock() - began;
    struct run run = {.request = request, .team = team, .outcome = outcome, .plan = &outcome->plan};
    const bool ok = run_plan(&run, error);
    outputs_discard(&run.outputs);
    checkpoint_close(&run.checkpoint);
    grain_meter_close(&run.grain_meter);
    return ok;
}

void outcome_free(struct outcome *outcome)
{
    plan_free(&outcome->plan);
    text_free(&outcome->devices);
    text_free(&outcome->kernels);
}
