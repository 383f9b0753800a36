#include "work/render/render.h"

#include <math.h>

#include "base/machine.h"
#include "engine/samplers/planning.h"
#include "work/render/budget.h"
#include "work/render/first_hits.h"
#include "work/render/recipe.h"
#include "work/render/replay.h"
#include "work/render/search.h"

/* A renderer, and what it is read into. */
struct rendering {
    const struct request *request;
    struct outcome *outcome;
    struct renderer renderer;
    struct budget budget;
    struct checkpoint checkpoint; /* empty if none was asked for */
    struct outputs outputs;
    struct saver saver;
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
    job->renderer.progress.on_stop = request->checkpoint ? STOP_IS_IGNORED : STOP_NOW_CANCELS;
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

/* Hands on the band that has been walked. */
static bool finish_band(struct rendering *job, struct error *error)
{
    return job->request->checkpoint ? saver_save(&job->saver, &job->renderer, error)
                                    : deliver_band(job, error);
}

static bool make_band(struct rendering *job, struct band band, struct error *error)
{
    const uint64_t samples = job->request->scene->samples;
    struct renderer *renderer = &job->renderer;
    if (!renderer_begin_band(renderer, band, checkpoint_level(&job->checkpoint, band.first), error))
        return false;
    const bool walked = job->request->checkpoint
                            ? saver_walk_to(&job->saver, renderer, samples, error)
                            : renderer_walk_to(renderer, samples, error);
    return walked && finish_band(job, error);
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

static void close_renderer(struct rendering *job)
{
    struct renderer *renderer = &job->renderer;
    struct outcome *outcome = job->outcome;
    renderer_close(renderer);
    outcome->compiling_seconds += renderer->compiling_seconds;
    outcome->walking_seconds += renderer->walking_seconds;
}

/* Makes or estimates the bands that lack samples. */
static bool walk_bands(struct rendering *job, struct error *error)
{
    const struct request *request = job->request;
    struct renderer *renderer = &job->renderer;
    struct outcome *outcome = job->outcome;
    if (!request->checkpoint)
        outcome->plan.wanted =
            targets_cells_wanted(&request->targets, &request->scene->look, &outcome->plan.canvas);
    *renderer = renderer_make(renderer->team, &outcome->plan, request->shard);
    if (next_band(job, 0).first == renderer->map.strips)
        return true;
    if (!renderer_open(renderer, error) || !budget_make(&job->budget, request, renderer, 0, error))
        return false;
    start_progress(job, 0, 0);
    outcome->estimate.memory = job->budget.peak_bytes;
    return request->is_dry ? estimate_render(&outcome->estimate, renderer, renderer->progress.total,
                                             &request->targets, error)
                           : make_bands(job, error);
}

/* Gives the scene and the record the samples that leave the scene's `noise`. */
static bool find_samples(struct rendering *job, struct finding *finding, struct error *error)
{
    struct outcome *outcome = job->outcome;
    struct record *record = &outcome->record;
    job->renderer = renderer_make(job->renderer.team, &outcome->plan, (struct shard){0, 1});
    if (!search_samples(job->request, &job->renderer, record, &job->saver, finding, error))
        return false;
    outcome->grain = finding->grain;
    outcome->scene.samples = record->samples = finding->samples;
    record->recipe = recipe_with_samples(record->recipe, &outcome->scene, finding->samples,
                                         &outcome->plan.arena, error);
    return record->recipe != NULL;
}

/* The search has walked the whole render, as one band. */
static bool finish_searched_band(struct rendering *job, struct error *error)
{
    job->outcome->bands = 1;
    return finish_band(job, error) &&
           (!job->request->checkpoint || checkpoint_rebase(&job->checkpoint, error));
}

/* All that needs the devices. */
static bool use_devices(struct rendering *job, struct error *error)
{
    struct outcome *outcome = job->outcome;
    struct finding finding = {0};
    bool ok = job->request->scene->noise == 0 || find_samples(job, &finding, error);
    if (ok && finding.is_walked) {
        ok = finish_searched_band(job, error);
    } else if (ok && !job->request->only_finds_samples) {
        close_renderer(job);
        outcome->planning_seconds += outcome->walking_seconds; /* it made no part of the render */
        outcome->walking_seconds = 0;
        ok = walk_bands(job, error);
    }
    if (ok && job->renderer.is_open)
        team_describe(job->renderer.team, &outcome->devices, &outcome->kernels);
    close_renderer(job);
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
    struct outcome *outcome = job->outcome;
    outcome->record = renderer_record(&job->renderer, request->recipe);
    job->saver = saver_make(&job->checkpoint, &outcome->record, request->checkpoint_seconds);
    if (request->is_dry || request->only_finds_samples)
        return use_devices(job, error);
    if (needs_hit_ratios(request, &outcome->plan))
        outcome->record.hit_ratios = first_hits_ratios(&outcome->plan);
    if (request->checkpoint &&
        !checkpoint_open(&job->checkpoint, request->checkpoint, &outcome->record, error))
        return false;
    keep_stored_exposure(outcome, &job->checkpoint.base.record);
    const uint64_t before = job->checkpoint.base.record.offered;
    if (!use_devices(job, error) || !finish(job, error))
        return false;
    outcome->walked = outcome->record.offered - before;
    warn_of_poor_result(outcome);
    return true;
}

static bool make_plan(struct plan *plan, const struct request *request, struct error *error)
{
    if (!plan_make(plan, request->scene, error))
        return false;
    warnings_say(&plan->warnings);
    if (request->checkpoint || request->scene->noise > 0 ||
        targets_need_exposure(&request->targets))
        plan_exposure(plan);
    return settle_guide(plan, request->guide, request->checkpoint, error);
}

bool render(const struct request *request, struct team *team, struct outcome *outcome,
            struct error *error)
{
    const double began = machine_clock();
    struct request own = *request;
    *outcome = (struct outcome){*request->scene, .grain = NAN};
    own.scene = &outcome->scene;
    if (!targets_check(&own.targets, own.scene, error) || !make_plan(&outcome->plan, &own, error))
        return false;
    outcome->planning_seconds = machine_clock() - began;
    struct rendering job = {&own, outcome, {team, &outcome->plan, own.shard}};
    const bool ok = render_plan(&job, error);
    outputs_discard(&job.outputs);
    checkpoint_close(&job.checkpoint);
    outcome->writing_seconds = machine_clock() - began - outcome->planning_seconds -
                               outcome->compiling_seconds - outcome->walking_seconds;
    return ok;
}

void outcome_free(struct outcome *outcome)
{
    plan_free(&outcome->plan);
    text_free(&outcome->devices);
    text_free(&outcome->kernels);
}
