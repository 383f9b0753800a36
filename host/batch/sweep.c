#include "batch/sweep.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/hash.h"
#include "batch/job.h"
#include "read/override.h"
#include "read/path.h"

enum { JOBS_SURVEYED = 64 };

/* False if the job cannot be drawn; the sweep itself will say why. */
static bool survey_job(const struct sweep *sweep, size_t job, struct view *view,
                       struct exposure *exposure)
{
    struct recipe recipe;
    struct survey survey;
    struct error ignored;
    const bool muted = warnings_mute(true);
    bool ok = job_recipe(sweep, job, &recipe, &ignored);
    if (ok)
        ok = survey_make(&survey, &recipe.scene, &recipe.scene.arena, &ignored);
    warnings_mute(muted);
    if (ok && view)
        *view = survey.view;
    if (ok && exposure)
        *exposure = exposure_find(&survey);
    recipe_free(&recipe);
    return ok;
}

static bool are_rivals(const char *a, const char *b)
{
    return strcmp(a, "render.samples") == 0 && strcmp(b, "render.quality") == 0;
}

bool sweep_match_names(struct sweep *sweep, struct error *error)
{
    struct axis *axes = sweep->grid.axes.items;
    for (size_t k = 0; k < sweep->grid.axes.count; k++) {
        const char *name =
            path_spelling(&sweep->recipe->document, axes[k].name, &sweep->grid.arena, error);
        if (!name)
            return false;
        axes[k].name = name;
        for (size_t before = 0; before < k; before++) {
            if (strcmp(axes[before].name, name) == 0)
                return fail(error, STATUS_INPUT, "the parameter '%s' is varied twice", name);
            if (are_rivals(axes[before].name, name) || are_rivals(name, axes[before].name))
                return fail(error, STATUS_INPUT, "vary render.samples or render.quality, not both");
        }
    }
    return true;
}

/* The least view that holds those of evenly spaced jobs. x[0] > x[1] if none can be drawn. */
static struct view view_around_jobs(const struct sweep *sweep)
{
    const size_t jobs = grid_jobs(&sweep->grid), surveyed = MIN(jobs, JOBS_SURVEYED);
    struct view all = {{INFINITY, -INFINITY}, {INFINITY, -INFINITY}}, one;
    for (size_t k = 0; k < surveyed; k++)
        if (survey_job(sweep, k * (jobs - 1) / MAX(surveyed - 1, 1), &one, NULL))
            all = (struct view){{fmin(all.x[0], one.x[0]), fmax(all.x[1], one.x[1])},
                                {fmin(all.y[0], one.y[0]), fmax(all.y[1], one.y[1])}};
    return all;
}

/* The exposure of the middle job, or of a later one if that cannot be drawn. */
static struct exposure middle_exposure(const struct sweep *sweep)
{
    const size_t jobs = grid_jobs(&sweep->grid);
    struct exposure exposure = {0};
    for (size_t k = 0; k < jobs; k += 2)
        if (survey_job(sweep, (jobs / 2 + k) % jobs, NULL, &exposure))
            break;
    return exposure;
}

bool sweep_fix_look(struct sweep *sweep, struct error *error)
{
    struct recipe *recipe = sweep->recipe;
    const struct view view = view_around_jobs(sweep);
    if (view.x[0] > view.x[1])
        return fail(error, STATUS_INPUT,
                    "%s: no job can be drawn, so there is no view to hold fixed; run without "
                    "--fixed to see why",
                    recipe->scene.origin);
    override_view_exactly(&recipe->document, &view, recipe->scene.shown);
    const struct exposure exposure = middle_exposure(sweep);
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

void sweep_free(struct sweep *sweep)
{
    grid_free(&sweep->grid);
    free((void *)sweep->formats.items);
    json_decref(sweep->keys);
}
