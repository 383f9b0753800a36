#include "work/sweep/sweep.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/hash.h"
#include "engine/samplers/exposure.h"
#include "readers/files/palette_file.h"
#include "readers/scene/override.h"
#include "readers/scene/path.h"
#include "work/sweep/job.h"

enum { JOBS_SURVEYED = 64 };

/* False if the job cannot be drawn; the sweep itself will say why. */
static bool survey_job(const struct sweep *sweep, size_t job, struct view *view,
                       struct exposure *exposure)
{
    struct recipe recipe;
    struct survey survey;
    struct error ignored;
    bool ok = job_recipe(sweep, job, &recipe, &ignored);
    if (ok)
        ok = survey_make(&survey, &recipe.scene, &recipe.scene.arena, &ignored);
    if (ok && view)
        *view = survey.view;
    if (ok && exposure)
        *exposure = exposure_find(&survey);
    recipe_free(&recipe);
    return ok;
}

static bool are_rivals(const char *a, const char *b)
{
    return is_among(a, SAMPLE_AMOUNTS) && is_among(b, SAMPLE_AMOUNTS);
}

static const struct axis *axis_named(const struct grid *grid, const char *name)
{
    for (size_t k = 0; k < grid->axes.count; k++)
        if (strcmp(grid->axes.items[k].name, name) == 0)
            return &grid->axes.items[k];
    return NULL;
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
            if (are_rivals(axes[before].name, name))
                return fail(error, STATUS_INPUT, "vary %s or %s, not both", axes[before].name,
                            name);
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

/* A hash of the colours in the file that a palette names; 0 if there is none to read. */
static uint64_t hash_palette_file(const char *palette)
{
    struct document document;
    struct error ignored;
    uint64_t hash = 0;
    document_init(&document, palette);
    node_add(&document, NULL, NULL, NODE_MAPPING);
    document_set(&document, "image", "palette", palette);
    if (palette_file_include(&document, &ignored)) {
        const struct node *colors = node_find(node_find(document.root, "image"), "palette");
        for (const struct node *color = colors->first; color; color = color->next)
            hash = hash_string(hash, color->text);
    }
    document_free(&document);
    return hash;
}

/* Gives each palette file a part in its jobs' keys, so that they are done again if it changes. */
static struct axis palette_file_hashes(struct grid *grid)
{
    const struct axis *palettes = axis_named(grid, "image.palette");
    struct axis hashes = {.count = palettes ? palettes->count : 1,
                          .period = palettes ? palettes->period : 1};
    hashes.values = ARENA_NEW(&grid->arena, const char *, hashes.count);
    for (size_t k = 0; palettes && k < hashes.count; k++) {
        const uint64_t hash = hash_palette_file(palettes->values[k]);
        hashes.values[k] = hash ? arena_format(&grid->arena, "%016" PRIx64, hash) : NULL;
    }
    return hashes;
}

void sweep_find_keys(struct sweep *sweep)
{
    const struct axis *axes = sweep->grid.axes.items;
    const struct axis palette_files = palette_file_hashes(&sweep->grid);
    uint64_t common = hash_string(HASH_START, sweep->recipe->yaml.data);

    for (size_t k = 0; k < sweep->formats.count; k++)
        common = hash_string(common, sweep->formats.items[k]);
    sweep->keys = json_array();
    for (size_t job = 0; job < grid_jobs(&sweep->grid); job++) {
        uint64_t key = common;
        for (size_t k = 0; k < sweep->grid.axes.count; k++)
            key = hash_string(hash_string(key, axes[k].name), axis_value(&axes[k], job));
        if (axis_value(&palette_files, job))
            key = hash_string(key, axis_value(&palette_files, job));
        json_array_append_new(sweep->keys, json_sprintf("%016" PRIx64, key));
    }
}

void sweep_free(struct sweep *sweep)
{
    grid_free(&sweep->grid);
    free((void *)sweep->formats.items);
    json_decref(sweep->keys);
}
