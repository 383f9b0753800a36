#include "work/render/render.h"

#include <math.h>

#include "base/machine.h"
#include "engine/samplers/planning.h"
#include "work/render/budget.h"
#include "work/render/first_hits.h"
#include "work/render/replay.h"
#include "work/render/saving.h"

/* A renderer, and what it is read into. */
struct rendering {
    const struct request *request;
    struct outcome *outcome;
    struct renderer renderer;
    struct budget budget;
    struct checkpoint checkpoint; /* empty if none was asked for */
    struct outputs outputs;
    struct grain_meter grain_meter; /* empty if the grain is not measured */
};

/*
 * The first band from strip `first` on that lacks samples, or an empty one if none does. All strips
 * of a band have the same number of samples in the checkpoint.
 */
static struct band next_band(const struct rendering *job, uint32_t first)
{
    const struct checkpoint *checkpoint = &job->checkpoint;
    const uint32_t strips = job->renderer.map.strips;
    while (first < strips && checkpoint_level(checkpoint, first) == job->request->scene->samples)
        first++;
    uint32_t end = first;
    while (end < strips && checkpoint_level(checkpoint, end) == checkpoint_level(checkpoint, first))
        end++;
    return first < strips ? renderer_band_from(&job->renderer, first, end)
                          : (struct band){strips, strips};
}

/* Counts the bands and the samples that are still to be walked, from strip `first` on. */
static void start_progress(struct rendering *job, uint32_t first, unsigned bands_made)
{
    const struct request *request = job->request;
    const struct plan *plan = job->renderer.plan;
    uint64_t total = 0;
    unsigned bands = bands_made;
    for (struct band band = next_band(job, first); band.first < band.end;
         band = next_band(job, band.end), bands++) {
        struct work work =
            work_between(plan, request->shard, band, checkpoint_level(&job->checkpoint, band.first),
                         request->scene->samples);
        total += work.samples;
        work_free(&work);
    }
    if (bands > 1 && !plan->focused && !plan->wanted.width)
        inform("the histogram does not fit in memory at once, and %s sampling walks every "
               "sample for each of its %u bands: this takes %u times as long as with enough memory",
               sampler_name(plan->identity.sampler), bands, bands);
    job->outcome->bands = bands;
    job->renderer.progress = progress_start(total, request->quiet || request->is_dry);
    job->renderer.progress.must_finish = request->checkpoint != NULL;
}

/* Reads the finished band into the outputs. */
static bool deliver_band(struct rendering *job, struct error *error)
{
    const struct request *request = job->request;
    struct renderer *renderer = &job->renderer;
    struct record *record = &job->outcome->record;
    if (renderer->band.first == 0) {
        renderer_note_tallies(renderer, renderer->samples, &(struct record){0}, record);
        if (!outputs_open(&job->outputs, &request->targets, record, &request->scene->look,
                          renderer->plan->exposure, error))
            return false;
    }
    /* Strips may wait in what memory is spare, to be written while the next band is walked. */
    const struct band rest = {renderer->band.end, renderer->map.strips};
    const uint64_t backlog = MIN(job->budget.spare_bytes / 2, 2 * FOCUSED_BAND_BYTES);
    outputs_allow_backlog(&job->outputs, band_tiles(&renderer->map, rest) ? backlog : 0);
    return renderer_read(renderer, &job->outputs.sink, error);
}

static bool make_band(struct rendering *job, struct band band, struct error *error)
{
    const struct request *request = job->request;
    struct renderer *renderer = &job->renderer;
    const uint64_t stored = checkpoint_level(&job->checkpoint, band.first);
    if (!renderer_begin_band(renderer, band, stored, error))
        return false;
    if (stored > 0)
        grain_meter_close(&job->grain_meter); /* the devices will hold only the later samples */
    if (request->checkpoint)
        return walk_and_save(renderer, &job->checkpoint, &job->outcome->record,
                             request->checkpoint_seconds, &job->grain_meter, error);
    return renderer_walk_and_measure(renderer, request->scene->samples, &job->grain_meter, error) &&
           deliver_band(job, error);
}

static bool make_bands(struct rendering *job, struct error *error)
{
    unsigned bands_made = 0;
    for (struct band band = next_band(job, 0); band.first < band.end;) {
        const size_t most_tiles = job->renderer.most_tiles;
        const bool made = make_band(job, band, error);
        if (!made && !renderer_recover(&job->renderer, error))
            return false;
        if (job->request->checkpoint && !checkpoint_rebase(&job->checkpoint, error))
            return false;
        if (job->renderer.most_tiles != most_tiles)
            start_progress(job, band.first, bands_made);
        bands_made += made;
        band = next_band(job, made ? band.end : band.first);
    }
    return true;
}

/* All that needs the devices. */
static bool use_devices(struct rendering *job, struct error *error)
{
    struct renderer *renderer = &job->renderer;
    struct outcome *outcome = job->outcome;
    if (next_band(job, 0).first == renderer->map.strips)
        return true;
    bool ok =
        renderer_open(renderer, error) && budget_make(&job->budget, job->request, renderer,
                                                      grain_meter_bytes(&job->grain_meter), error);
    if (ok) {
        start_progress(job, 0, 0);
        ok = job->request->is_dry
                 ? estimate_render(&outcome->estimate, renderer, renderer->progress.total,
                                   &job->request->targets, error)
                 : make_bands(job, error);
    }
    if (ok)
        team_describe(renderer->team, &outcome->devices, &outcome->kernels);
    renderer_close(renderer);
    outcome->estimate.memory = job->budget.peak_bytes;
    outcome->compiling_seconds = renderer->compiling_seconds;
    outcome->walking_seconds = renderer->walking_seconds;
    return ok;
}

/* With a checkpoint the bands went into that, and the outputs are now made from it. */
static bool finish(struct rendering *job, struct error *error)
{
    const struct request *request = job->request;
    const struct cwh_reader *stored = &job->checkpoint.base;
    struct record *record = &job->outcome->record;
    if (!request->checkpoint) {
        record->hits = job->outputs.record.hits;
        return outputs_commit(&job->outputs, error);
    }
    renderer_note_tallies(&job->renderer, request->scene->samples, &stored->record, record);
    record->hits = stored->record.hits;
    return replay(stored, 1, record, &request->scene->look, job->outcome->plan.exposure,
                  &request->targets, error);
}

static double measured_grain(const struct grain_meter *grain_meter, const struct outcome *outcome)
{
    const struct record *record = &outcome->record;
    return grain_meter_grain(
        grain_meter, (struct exposing){&outcome->plan.scene->look,
                                       canvas_cell_side(&record->canvas), record_hit_scale(record),
                                       record_hit_mass(record), outcome->plan.exposure});
}

static void warn_of_poor_result(const struct outcome *outcome)
{
    const struct record *record = &outcome->record;
    const struct view *view = &record->canvas.view;
    const char *origin = outcome->plan.scene->origin;
    if (!record->hits && outcome->plan.wanted.width)
        warn("%s: no sample fell near the crop, so the picture is empty", origin);
    else if (!record->hits && record->shard_count == 1)
        warn("%s: no sample fell in the view (x from %g to %g), so the picture is empty; "
             "`chaoswalk analyze` gives the bounds of the attractor",
             origin, view->x[0], view->x[1]);
    const uint64_t bad = record_fates(record).bad;
    if (bad > record->offered / 100)
        warn("%s: %.3g%% of the points %s, and their walkers started again", origin,
             100 * (double)bad / (double)record->offered,
             scene_fate_of_bad_points(outcome->plan.scene));
}

/* A checkpoint keeps the exposure that it was begun with, unless the scene now sets its own. */
static void keep_stored_exposure(struct outcome *outcome, const struct record *stored)
{
    if (stored->exposure.brightness > 0 && outcome->record.exposure.brightness > 0)
        outcome->plan.exposure = outcome->record.exposure = stored->exposure;
}

/* A .cwh keeps them for any later look. */
static bool needs_hit_ratios(const struct request *request, const struct plan *plan)
{
    return plan_is_weighted(plan) && (request->scene->look.smooth > 0 || request->checkpoint ||
                                      targets_have_format(&request->targets, &CWH_FORMAT));
}

static bool render_plan(struct rendering *job, struct error *error)
{
    const struct request *request = job->request;
    const struct tile_map *map = &job->renderer.map;
    struct outcome *outcome = job->outcome;
    outcome->record = renderer_record(&job->renderer, request->recipe);
    if (request->is_dry)
        return use_devices(job, error);
    if (needs_hit_ratios(request, &outcome->plan))
        outcome->record.hit_ratios = first_hits_ratios(&outcome->plan);
    if (request->measures_grain && request->shard.count == 1 && !outcome->plan.wanted.width)
        grain_meter_open(&job->grain_meter, map->reached, map->before, map->strips,
                         outcome->record.channels);
    if (request->checkpoint &&
        !checkpoint_open(&job->checkpoint, request->checkpoint, &outcome->record, error))
        return false;
    keep_stored_exposure(outcome, &job->checkpoint.base.record);
    const uint64_t before = job->checkpoint.base.record.offered;
    const double began = machine_clock();
    if (!use_devices(job, error) || !finish(job, error))
        return false;
    outcome->grain = measured_grain(&job->grain_meter, outcome);
    outcome->walked = outcome->record.offered - before;
    outcome->writing_seconds =
        machine_clock() - began - outcome->compiling_seconds - outcome->walking_seconds;
    warn_of_poor_result(outcome);
    return true;
}

static bool make_plan(struct plan *plan, const struct request *request, struct error *error)
{
    if (!plan_make(plan, request->scene, error))
        return false;
    warnings_say(&plan->warnings);
    if (request->checkpoint || request->measures_grain || targets_need_exposure(&request->targets))
        plan_exposure(plan);
    if (!settle_guide(plan, request->guide, request->checkpoint, error))
        return false;
    if (!request->checkpoint)
        plan->wanted =
            targets_cells_wanted(&request->targets, &request->scene->look, &plan->canvas);
    return true;
}

bool render(const struct request *request, struct team *team, struct outcome *outcome,
            struct error *error)
{
    const double began = machine_clock();
    *outcome = (struct outcome){.grain = NAN};
    if (!targets_check(&request->targets, request->scene, error) ||
        !make_plan(&outcome->plan, request, error))
        return false;
    outcome->planning_seconds = machine_clock() - began;
    struct rendering job = {request, outcome, renderer_make(team, &outcome->plan, request->shard)};
    const bool ok = render_plan(&job, error);
    outputs_discard(&job.outputs);
    checkpoint_close(&job.checkpoint);
    grain_meter_close(&job.grain_meter);
    return ok;
}

void outcome_free(struct outcome *outcome)
{
    plan_free(&outcome->plan);
    text_free(&outcome->devices);
    text_free(&outcome->kernels);
}
