#include "batch/sweep.h"

#include <inttypes.h>
#include <stdlib.h>
#include <strings.h>
#include <unistd.h>

#include "base/hash.h"
#include "base/machine.h"
#include "base/signals.h"
#include "read/override.h"

enum { JOBS_SURVEYED = 64 };

/* A shorter job is simply finished, or begun again. */
#define SAMPLES_WORTH_A_CHECKPOINT UINT64_C(2000000000)

static bool job_recipe(const struct sweep *sweep, size_t job, struct recipe *recipe,
                       struct error *error)
{
    *recipe = (struct recipe){0};
    document_copy(&recipe->document, &sweep->recipe->document);
    for (size_t k = 0; k < sweep->grid.axes.count; k++) {
        const struct axis *axis = &sweep->grid.axes.items[k];
        if (!override_parameter(&recipe->document, axis->name, axis_value(axis, job), error))
            return false;
    }
    return recipe_finish(recipe, error);
}

/* Widens the view to hold the job's, or finds its exposure. False if it cannot be drawn. */
static bool survey_job(const struct sweep *sweep, size_t job, struct view *view,
                       struct exposure *exposure)
{
    struct recipe recipe;
    struct survey survey;
    struct error ignored;
    const bool muted = warnings_mute(true),
               ok = job_recipe(sweep, job, &recipe, &ignored) &&
                    survey_make(&survey, &recipe.scene, &recipe.scene.arena, &ignored);
    warnings_mute(muted);
    if (ok && view)
        *view =
            (struct view){{fmin(view->x[0], survey.view.x[0]), fmax(view->x[1], survey.view.x[1])},
                          {fmin(view->y[0], survey.view.y[0]), fmax(view->y[1], survey.view.y[1])}};
    if (ok && exposure)
        *exposure = exposure_find(&survey);
    recipe_free(&recipe);
    return ok;
}

bool sweep_match_names(struct sweep *sweep, struct error *error)
{
    const struct node *params = node_find(sweep->recipe->document.root, "params");
    double unused = 0;
    for (size_t k = 0; k < sweep->grid.axes.count; k++) {
        struct axis *axis = &sweep->grid.axes.items[k];
        for (const struct node *node = params ? params->first : NULL;
             node && !node_find(params, axis->name); node = node->next)
            axis->name = strcasecmp(node->key, axis->name) == 0 ? node->key : axis->name;
        if (!scene_parameter(&sweep->recipe->document, axis->name, &unused, error))
            return false;
    }
    return true;
}

bool sweep_fix_look(struct sweep *sweep, struct error *error)
{
    struct recipe *recipe = sweep->recipe;
    const size_t jobs = grid_jobs(&sweep->grid), surveyed = MIN(jobs, JOBS_SURVEYED);
    struct view view = {{INFINITY, -INFINITY}, {INFINITY, -INFINITY}};
    struct exposure exposure = {0};
    for (size_t k = 0; k < surveyed; k++)
        survey_job(sweep, k * (jobs - 1) / MAX(surveyed - 1, 1), &view, NULL);
    if (view.x[0] > view.x[1])
        return fail(error, STATUS_INPUT,
                    "%s: no job can be drawn, so there is no view to hold fixed; run without "
                    "--fixed to see why",
                    recipe->scene.origin);
    override_view_exactly(&recipe->document, &view, recipe->scene.shown);
    for (size_t k = 0; k < jobs && !survey_job(sweep, (jobs / 2 + k) % jobs, NULL, &exposure);)
        k++;
    if (exposure.brightness > 0) {
        override_key(&recipe->document, "image", "brightness",
                     decimal_of(exposure.brightness).digits);
        override_key(&recipe->document, "image", "knee", decimal_of(exposure.knee).digits);
    }
    scene_free(&recipe->scene);
    text_free(&recipe->yaml);
    return recipe_finish(recipe, error);
}

void sweep_find_keys(struct sweep *sweep)
{
    const struct axis *axes = sweep->grid.axes.items;
    uint64_t common = hash_string(HASH_START, sweep->recipe->yaml.data);

    for (size_t k = 0; k < sweep->formats.count; k++)
        common = hash_string(common, sweep->formats.items[k]);
    sweep->keys = json_array();
    for (size_t job = 0; job < grid_jobs(&sweep->grid); job++) {
        uint64_t key = common;
        for (size_t k = 0; k < sweep->grid.axes.count; k++)
            key = hash_string(hash_string(key, axes[k].name), axis_value(&axes[k], job));
        json_array_append_new(sweep->keys, json_sprintf("%016" PRIx64, key));
    }
}

static json_t *figures_of(const struct outcome *outcome, const struct figures *figures)
{
    const struct canvas *canvas = &outcome->record.canvas;
    const struct pilot *pilot = &outcome->plan.survey.pilot;
    const double in_plane = canvas->shown == 2 ? 1 : NAN;
    return json_pack("{s:o, s:o, s:o, s:o, s:o, s:o, s:o, s:o}", "samples",
                     json_count(outcome->record.offered), "hits", json_count(outcome->record.hits),
                     "covered", json_count(figures->covered), "mean_x",
                     json_figure(figures_mean(figures, canvas, 0)), "mean_y",
                     json_figure(in_plane * figures_mean(figures, canvas, 1)), "variance_x",
                     json_figure(figures_variance(figures, canvas, 0)), "variance_y",
                     json_figure(in_plane * figures_variance(figures, canvas, 1)), "exponent",
                     json_figure(pilot->count ? pilot->exponent : NAN));
}

/* Adds the job's files and figures to its record. */
static bool render_job(const struct sweep *sweep, size_t job, const struct recipe *recipe,
                       struct team *team, json_t *record, struct error *error)
{
    struct arena arena = {0};
    struct figures figures = {0};
    struct outcome outcome;
    struct request request = sweep->request;
    const char **paths = ARENA_NEW(&arena, const char *, sweep->formats.count);
    json_t *files = json_array();
    for (size_t k = 0; k < sweep->formats.count; k++) {
        const char *file = job_file(&arena, job, grid_jobs(&sweep->grid), sweep->formats.items[k]);
        paths[k] = arena_format(&arena, "%s/%s", sweep->folder, file);
        json_array_append_new(files, json_string(file));
    }
    request.scene = &recipe->scene;
    request.recipe = recipe->yaml.data;
    request.shard = (struct shard){0, 1};
    request.targets = (struct targets){
        paths, sweep->formats.count,
        arena_format(&arena, "%s/%s", sweep->folder, job_thumbnail(&arena, job)), &figures};
    if (sweep->always_checkpoints || recipe->scene.samples >= SAMPLES_WORTH_A_CHECKPOINT)
        request.checkpoint =
            arena_format(&arena, "%s/jobs/%05zu-%s.cwh", sweep->folder, job, sweep_key(sweep, job));
    const bool ok = render(&request, team, &outcome, error);
    if (ok) {
        json_object_set(record, "files", files);
        json_object_update_new(record, figures_of(&outcome, &figures));
    }
    if (ok && request.checkpoint)
        unlink(request.checkpoint);
    json_decref(files);
    outcome_free(&outcome);
    arena_free(&arena);
    return ok;
}

struct shift {
    const struct sweep *sweep;
    struct team *team;
    size_t rendered, failed;
    bool has_noted_change;
    double next_report;
};

/* The old record goes first, as its files will be replaced. False only if the sweep must end. */
static bool do_job(struct shift *shift, size_t job, const char *record_path, struct error *error)
{
    const struct sweep *sweep = shift->sweep;
    const double began = machine_clock();
    struct recipe recipe;
    json_t *record = json_pack("{s:s}", "key", sweep_key(sweep, job));
    unlink(record_path);
    const bool done = job_recipe(sweep, job, &recipe, error) &&
                      render_job(sweep, job, &recipe, shift->team, record, error);
    recipe_free(&recipe);
    if (!done && error->status != STATUS_INPUT) {
        json_decref(record);
        return false;
    }
    if (!done) {
        inform("job %zu failed: %s", job, error->message);
        json_object_set_new(record, "message", json_text(error->message));
    }
    shift->rendered += done;
    shift->failed += !done;
    json_object_set_new(record, "seconds", json_real(machine_clock() - began));
    return json_save(record_path, record, error);
}

static bool needs_doing(struct shift *shift, size_t job)
{
    json_t *record = NULL;
    const enum job_state state =
        job_look_up(shift->sweep->folder, job, sweep_key(shift->sweep, job), &record);
    json_decref(record);
    if (state == JOB_OUTDATED && !shift->has_noted_change)
        inform("%s has results of another scene, or of other options or values; those jobs are "
               "done again",
               shift->sweep->folder);
    shift->has_noted_change = shift->has_noted_change || state == JOB_OUTDATED;
    return state != JOB_DONE;
}

/* Clears `busy` unless another process has the job. */
static bool try_job(struct shift *shift, size_t job, bool *busy, struct error *error)
{
    struct arena arena = {0};
    struct lock lock = {0};
    const char *record_path = job_record_path(&arena, shift->sweep->folder, job);
    const enum lock_outcome locked =
        needs_doing(shift, job) ? lock_take(&lock, record_path, false, error) : LOCK_TAKEN;
    const bool ok =
        locked == LOCK_BUSY || (locked == LOCK_TAKEN && (!lock.path || !needs_doing(shift, job) ||
                                                         do_job(shift, job, record_path, error)));
    *busy = locked == LOCK_BUSY;
    lock_release(&lock);
    arena_free(&arena);
    if (ok && !shift->sweep->request.quiet && machine_clock() > shift->next_report) {
        inform("at job %zu of %zu", job + 1, grid_jobs(&shift->sweep->grid));
        shift->next_report = machine_clock() + (isatty(STDERR_FILENO) ? 2 : 30);
    }
    return ok && (!signals_ask_to_stop() ||
                  fail(error, STATUS_STOPPED,
                       "stopped, with the finished jobs saved in %s; the same command resumes",
                       shift->sweep->folder));
}

/* Jobs that others have are looked at again until they are free, in case their process dies. */
bool sweep_run(const struct sweep *sweep, struct team *team, size_t *rendered, size_t *failed,
               struct error *error)
{
    struct shift shift = {sweep, team, .next_report = machine_clock() + 2};
    LIST(size_t) waiting = {0};
    bool ok = true, busy = false;
    for (size_t job = sweep->request.shard.index; job < grid_jobs(&sweep->grid);
         job += sweep->request.shard.count)
        APPEND(waiting, job);
    while (ok && waiting.count) {
        size_t kept = 0;
        for (size_t k = 0; ok && k < waiting.count; k++) {
            ok = try_job(&shift, waiting.items[k], &busy, error);
            waiting.items[kept] = waiting.items[k];
            kept += busy;
        }
        waiting.count = kept;
        if (kept)
            usleep(100000);
    }
    free(waiting.items);
    *rendered = shift.rendered;
    *failed = shift.failed;
    return ok;
}

void sweep_free(struct sweep *sweep)
{
    grid_free(&sweep->grid);
    free((void *)sweep->formats.items);
    json_decref(sweep->keys);
}
