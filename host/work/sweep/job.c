#include "work/sweep/job.h"

#include <string.h>

#include "picture/formats/figures.h"
#include "picture/formats/png_writer.h"
#include "readers/files/palette_file.h"
#include "readers/scene/override.h"
#include "system/path.h"
#include "work/render/forecast.h"

/*
 * How many other axes would undo this one if they were set after it: maps.2.affine undoes
 * maps.2.affine.1.3, and image.palette undoes image.palette_steps.
 */
static size_t axes_above(const struct grid *grid, const char *path)
{
    size_t count = 0;
    for (size_t k = 0; k < grid->axes.count; k++) {
        const char *other = grid->axes.items[k].name;
        const size_t length = strlen(other);
        count += strncmp(path, other, length) == 0 && (path[length] == '.' || path[length] == '_');
    }
    return count;
}

/* Sets the axes in the order given, except that each comes after those that would undo it. */
static bool set_values(const struct grid *grid, size_t job, struct document *document,
                       struct error *error)
{
    for (size_t level = 0, done = 0; done < grid->axes.count; level++) {
        for (size_t k = 0; k < grid->axes.count; k++) {
            const struct axis *axis = &grid->axes.items[k];
            if (axes_above(grid, axis->name) != level)
                continue;
            if (!override_path(document, axis->name, axis_value(axis, job), error))
                return false;
            done++;
        }
    }
    return true;
}

bool job_recipe(const struct sweep *sweep, size_t job, struct recipe *recipe, struct error *error)
{
    *recipe = (struct recipe){0};
    document_copy(&recipe->document, &sweep->recipe->document);
    if (!set_values(&sweep->grid, job, &recipe->document, error))
        return false;
    if (!palette_file_include(&recipe->document, error))
        return false;
    return recipe_finish(recipe, error);
}

bool job_needs_checkpoint(const struct sweep *sweep, const struct scene *scene)
{
    return sweep->always_checkpoints || forecast_roughly(scene) >= SAMPLES_WORTH_A_CHECKPOINT;
}

/* The job's output paths. Their names within the folder are added to `names`, unless it is NULL. */
static struct targets targets_of(const struct sweep *sweep, size_t job, json_t *names,
                                 struct arena *arena)
{
    const char **paths = ARENA_NEW(arena, const char *, sweep->formats.count);
    for (size_t k = 0; k < sweep->formats.count; k++) {
        const char *name = job_file(arena, job, grid_jobs(&sweep->grid), sweep->formats.items[k]);
        paths[k] = arena_format(arena, "%s/%s", sweep->folder, name);
        if (names)
            json_array_append_new(names, json_string(name));
    }
    const char *thumbnail = arena_format(arena, "%s/%s", sweep->folder, job_thumbnail(arena, job));
    struct targets targets = {paths, sweep->formats.count};
    targets_add(&targets, (struct target){&PNG_FORMAT, thumbnail, .longest_side = 256});
    return targets;
}

uint64_t job_bytes(const struct sweep *sweep, const struct scene *scene)
{
    enum { PLAN_BYTES = 32 << 20, COPIES = 2 /* on the device, and read back */ };
    const struct look *look = &scene->look;
    const uint64_t columns = DIVIDE_UP((uint64_t)look->width * look->supersample, TILE);
    const uint64_t strips = DIVIDE_UP((uint64_t)look->height * look->supersample, TILE);
    const uint64_t strip_bytes = columns * TILE_CELLS * look->channels * sizeof(uint64_t);
    struct arena arena = {0};
    const struct targets targets = targets_of(sweep, 0, NULL, &arena);
    const uint64_t writing = targets_bytes(&targets, look, strip_bytes);
    arena_free(&arena);
    return PLAN_BYTES + COPIES * strips * strip_bytes + writing;
}

static json_t *figures_of(const struct outcome *outcome, const struct figures *figures)
{
    const struct canvas *canvas = &outcome->record.canvas;
    const struct pilot *pilot = &outcome->plan.survey.pilot;
    const double in_plane = canvas->shown == 2 ? 1 : NAN;
    return json_pack(
        "{s:o, s:o, s:o, s:o, s:o, s:o, s:o, s:o}", "samples", json_count(outcome->record.offered),
        "hits", json_count(record_fates(&outcome->record).hits), "covered",
        json_count(figures->covered), "mean_x", json_figure(figures_mean(figures, canvas, 0)),
        "mean_y", json_figure(in_plane * figures_mean(figures, canvas, 1)), "variance_x",
        json_figure(figures_variance(figures, canvas, 0)), "variance_y",
        json_figure(in_plane * figures_variance(figures, canvas, 1)), "exponent",
        json_figure(pilot->count ? pilot->exponent : NAN));
}

bool job_render(const struct sweep *sweep, struct sweep_job *job, struct team *team,
                struct error *error)
{
    struct arena arena = {0};
    struct figures figures = {0};
    struct outcome outcome;
    struct request request = sweep->request;
    json_t *files = json_array();
    request.scene = &job->recipe->scene;
    request.recipe = job->recipe->yaml.data;
    request.shard = (struct shard){0, 1};
    request.targets = targets_of(sweep, job->number, files, &arena);
    targets_add(&request.targets, (struct target){&FIGURES_FORMAT, .context = &figures});
    request.checkpoint = job->shared_histogram;
    request.guide.scene = job->guided_as;
    const bool has_own_checkpoint =
        !request.checkpoint && job_needs_checkpoint(sweep, request.scene);
    if (has_own_checkpoint)
        request.checkpoint = arena_format(&arena, "%s/jobs/%05zu-%s.cwh", sweep->folder,
                                          job->number, sweep_key(sweep, job->number));
    const bool ok = render(&request, team, &outcome, error);
    if (ok) {
        job->walked = outcome.walked > 0;
        json_object_set(job->record, "files", files);
        json_object_update_new(job->record, figures_of(&outcome, &figures));
    }
    if (ok && has_own_checkpoint)
        system_delete(request.checkpoint);
    json_decref(files);
    outcome_free(&outcome);
    arena_free(&arena);
    return ok;
}
