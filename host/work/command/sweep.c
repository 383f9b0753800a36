#include <string.h>

#include "base/encoding.h"
#include "readers/grid/rows.h"
#include "work/command/command.h"

static bool read_rows(const char *path, struct sweep *sweep, struct error *error)
{
    struct text csv = {0};
    bool ok = encoding_read_file(path, &csv, error);
    if (ok)
        ok = rows_read(&sweep->grid, text_string(&csv), path, &sweep->recipe->document, error);
    warnings_say(&sweep->grid.warnings);
    text_free(&csv);
    return ok;
}

static bool read_grid(const struct arguments *arguments, struct sweep *sweep, struct error *error)
{
    const char *rows = argument(arguments, "rows");
    size_t count = 0;
    const char **variations = argument_list(arguments, "vary", &count);
    if (!rows && !count)
        return fail(error, STATUS_INPUT, "sweep needs --vary NAME=VALUES or --rows FILE.csv");
    if (rows && !read_rows(rows, sweep, error))
        return false;
    for (size_t k = 0; k < count; k++)
        if (!grid_vary(&sweep->grid, variations[k], error))
            return false;
    return sweep_match_names(sweep, error);
}

static bool read_formats(const struct arguments *arguments, struct sweep *sweep,
                         struct error *error)
{
    char *rest =
        arena_format(arguments->arena, "%s",
                     argument(arguments, "format") ? argument(arguments, "format") : "tif");
    for (char *name; (name = strsep(&rest, ","));) {
        const struct format *format =
            format_of(arena_format(arguments->arena, "frame.%s", trim(name)));
        if (!format)
            return fail(error, STATUS_INPUT, "--format takes tif, png, npy and cwh, and not '%s'",
                        name);
        APPEND(sweep->formats, format->endings[0] + 1);
    }
    return true;
}

static bool read_sweep(const struct arguments *arguments, struct sweep *sweep, struct error *error)
{
    sweep->folder = argument(arguments, "output");
    sweep->always_checkpoints = argument(arguments, "checkpoint-every") != NULL;
    if (!sweep->folder || !*sweep->folder)
        return fail(error, STATUS_INPUT, "sweep needs a folder to fill: add -o DIR");
    if (argument(arguments, "dry-run") && !argument(arguments, "slurm"))
        return fail(error, STATUS_INPUT, "a sweep's --dry-run needs --slurm");
    if (!argument_request(arguments, &sweep->request, error))
        return false;
    if (!read_formats(arguments, sweep, error))
        return false;
    if (!arguments_recipe(arguments, arguments->operands.items[0], sweep->recipe, error))
        return false;
    if (!read_grid(arguments, sweep, error))
        return false;
    document_parse_expressions(&sweep->recipe->document);
    if (argument(arguments, "fixed") && !sweep_fix_look(sweep, error))
        return false;
    sweep_find_keys(sweep);
    return true;
}

/* The manifest is written however the jobs ended. */
static bool sweep_here(const struct arguments *arguments, const struct sweep *sweep,
                       struct team *team, json_t **report, struct error *error)
{
    const bool only_collects = argument(arguments, "collect") != NULL,
               collects = !argument(arguments, "no-manifest");
    size_t counts[JOB_STATES] = {0};
    struct sweep_tally tally = {0};
    struct error later;
    const bool ran = only_collects ? true : sweep_run(sweep, team, &tally, error);
    const bool collected = collects ? sweep_collect(sweep, counts, ran ? error : &later) : true;
    if (!ran || !collected)
        return false;
    const size_t jobs = grid_jobs(&sweep->grid),
                 missing = only_collects ? jobs - counts[JOB_DONE] : tally.failed;
    *report = json_pack("{s:o, s:o, s:o, s:o, s:o, s:o}", "folder", json_text(sweep->folder),
                        "jobs", json_count(jobs), "rendered", json_count(tally.rendered), "walks",
                        json_count(tally.walks), "failed",
                        json_count(collects ? counts[JOB_FAILED] : tally.failed), "done",
                        collects ? json_count(counts[JOB_DONE]) : json_null());
    if (collects && !sweep->request.quiet)
        inform("rendered %zu; %zu of %zu jobs are done. See %s/index.html", tally.rendered,
               counts[JOB_DONE], jobs, sweep->folder);
    if (!missing)
        return true;
    return fail(error, STATUS_FAILURE, "%zu of the jobs %s; %s/manifest.csv says which", missing,
                only_collects ? "are not done" : "failed", sweep->folder);
}

bool command_sweep(const struct arguments *arguments, const struct resources *resources,
                   json_t **report, struct error *error)
{
    struct recipe recipe = {0};
    struct sweep sweep = {.recipe = &recipe};
    bool ok = read_sweep(arguments, &sweep, error);
    if (ok && !argument(arguments, "dry-run"))
        ok = folder_begin(sweep.folder, sweep.keys, error);
    if (ok && argument(arguments, "slurm"))
        ok = resources->submit_sweep(arguments, &sweep, report, error);
    else if (ok)
        ok = sweep_here(arguments, &sweep, resources->team, report, error);
    sweep_free(&sweep);
    recipe_free(&recipe);
    return ok;
}
