#include <string.h>

#include "base/encoding.h"
#include "base/signals.h"
#include "cli/submit.h"

static bool read_grid(const struct arguments *arguments, struct grid *grid, struct error *error)
{
    const char *rows = argument(arguments, "rows");
    struct text csv = {0};
    size_t count = 0;
    const char **variations = argument_list(arguments, "vary", &count);
    bool ok = !rows || (encoding_read_file(rows, &csv, error) &&
                        grid_add_rows(grid, text_string(&csv), rows, error));
    text_free(&csv);
    for (size_t k = 0; ok && k < count; k++)
        ok = grid_vary(grid, variations[k], error);
    return ok && (grid->axes.count ||
                  fail(error, STATUS_INPUT, "sweep needs --vary NAME=VALUES or --rows FILE.csv"));
}

static bool read_formats(const struct arguments *arguments, struct sweep *sweep,
                         struct error *error)
{
    static const char *const ENDINGS[] = {
        [FORMAT_TIFF] = "tif", [FORMAT_PNG] = "png", [FORMAT_NPY] = "npy", [FORMAT_CWH] = "cwh"};
    char *rest =
        arena_format(arguments->arena, "%s",
                     argument(arguments, "format") ? argument(arguments, "format") : "tif");
    for (char *name; (name = strsep(&rest, ","));) {
        const enum format format =
            format_of(arena_format(arguments->arena, "frame.%s", trim(name)));
        if (format == FORMAT_UNKNOWN)
            return fail(error, STATUS_INPUT, "--format takes tif, png, npy and cwh, and not '%s'",
                        name);
        APPEND(sweep->formats, ENDINGS[format]);
    }
    return true;
}

static bool read_sweep(const struct arguments *arguments, struct sweep *sweep, struct error *error)
{
    sweep->folder = argument(arguments, "output");
    sweep->always_checkpoints = argument(arguments, "checkpoint-every") != NULL;
    if (!sweep->folder || !*sweep->folder)
        return fail(error, STATUS_INPUT, "sweep needs a folder to fill: add -o DIR");
    const bool ok =
        check_slurm_options(arguments, error) &&
        argument_request(arguments, &sweep->request, error) &&
        read_formats(arguments, sweep, error) && read_grid(arguments, &sweep->grid, error) &&
        arguments_recipe(arguments, arguments->operands.items[0], sweep->recipe, error) &&
        sweep_match_names(sweep, error) &&
        (!argument(arguments, "fixed") || sweep_fix_look(sweep, error));
    if (ok)
        sweep_find_keys(sweep);
    return ok;
}

/* The manifest is written however the jobs ended. */
static bool sweep_here(const struct arguments *arguments, const struct sweep *sweep,
                       json_t **report, struct error *error)
{
    const bool only_collects = argument(arguments, "collect") != NULL,
               collects = !argument(arguments, "no-manifest");
    size_t rendered = 0, failed = 0, counts[JOB_STATES] = {0};
    struct team team;
    struct error later;
    signals_hold_stops();
    const bool ran = argument_team(arguments, &team, error) &&
                     (only_collects || sweep_run(sweep, &team, &rendered, &failed, error));
    team_close(&team);
    if ((collects && !sweep_collect(sweep, counts, ran ? error : &later)) || !ran)
        return false;
    const size_t jobs = grid_jobs(&sweep->grid),
                 missing = only_collects ? jobs - counts[JOB_DONE] : failed;
    *report = json_pack("{s:o, s:o, s:o, s:o, s:o}", "folder", json_text(sweep->folder), "jobs",
                        json_count(jobs), "rendered", json_count(rendered), "failed",
                        json_count(collects ? counts[JOB_FAILED] : failed), "done",
                        collects ? json_count(counts[JOB_DONE]) : json_null());
    if (collects && !sweep->request.quiet)
        inform("rendered %zu; %zu of %zu jobs are done. See %s/index.html", rendered,
               counts[JOB_DONE], jobs, sweep->folder);
    return !missing || fail(error, STATUS_FAILURE, "%zu of the jobs %s; %s/manifest.csv says which",
                            missing, only_collects ? "are not done" : "failed", sweep->folder);
}

bool run_sweep(const struct arguments *arguments, struct error *error)
{
    struct recipe recipe = {0};
    struct sweep sweep = {.recipe = &recipe};
    json_t *report = NULL;
    const bool ok =
        read_sweep(arguments, &sweep, error) &&
        (argument(arguments, "dry-run") || folder_begin(sweep.folder, sweep.keys, error)) &&
        (argument(arguments, "slurm") ? sweep_on_slurm : sweep_here)(arguments, &sweep, &report,
                                                                     error);
    if (report && argument(arguments, "json"))
        print_json(json_incref(report));
    json_decref(report);
    sweep_free(&sweep);
    recipe_free(&recipe);
    return ok;
}
