#include <math.h>
#include <string.h>

#include "base/machine.h"
#include "base/quantity.h"
#include "base/unicode.h"
#include "picture/formats/figures.h"
#include "work/analysis/verify.h"
#include "work/bench/tune.h"
#include "work/command/method.h"
#include "work/command/noise.h"
#include "work/command/report.h"
#include "work/render/forecast.h"

static json_t *report_of_outcome(const struct outcome *outcome, const struct request *request,
                                 double seconds)
{
    const double rate =
        outcome->walking_seconds > 0 ? (double)outcome->walked / outcome->walking_seconds : 0;
    json_t *report = report_of_record(&outcome->record, &request->targets);
    json_object_update_new(
        report,
        json_pack("{s:[ii], s:f, s:f, s:o, s:s, s:o, s:i, s:{s:f, s:f, s:f, s:f}}", "size",
                  request->scene->look.width, request->scene->look.height, "seconds", seconds,
                  "samples_per_second", rate, "device", json_text(text_string(&outcome->devices)),
                  "kernel", text_string(&outcome->kernels), "leaves",
                  json_count(outcome->plan.leaf_count), "bands", outcome->bands, "times", "plan",
                  outcome->planning_seconds, "compile", outcome->compiling_seconds, "walk",
                  outcome->walking_seconds, "write", outcome->writing_seconds));
    return report;
}

static bool play_dry(struct request request, struct team *team, json_t **report,
                     struct error *error)
{
    const struct look *look = &request.scene->look;
    const struct rectangle part = look_part(look);
    struct outcome outcome;
    struct arena arena = {0};
    request.is_dry = true;
    const bool ok = render(&request, team, &outcome, error);
    const struct estimate *estimate = &outcome.estimate;
    if (ok)
        *report = json_pack("{s:b, s:[ii], s:o, s:o, s:s, s:o, s:i, s:o, s:f, s:o}", "dry_run",
                            true, "size", look->width, look->height, "pixels",
                            json_count((uint64_t)part.width * part.height), "samples",
                            json_count(outcome.scene.samples), "sampling",
                            sampler_name(outcome.plan.identity.sampler), "memory_bytes",
                            json_count(estimate->memory), "bands", outcome.bands, "file_bytes",
                            json_count(estimate->file_bytes), "seconds",
                            outcome.planning_seconds + estimate->seconds, "device",
                            json_text(text_string(&outcome.devices)));
    if (ok)
        inform(
            "this would be %ux%u pixels from %.3g %s samples, in %u band%s and %.0f MiB of memory. "
            "It would take about %s, and write up to %.0f MiB%s",
            part.width, part.height, (double)outcome.scene.samples,
            sampler_name(outcome.plan.identity.sampler), outcome.bands,
            outcome.bands == 1 ? "" : "s", ceil((double)estimate->memory / (1 << 20)),
            duration_in_words(outcome.planning_seconds + estimate->seconds, &arena),
            ceil((double)estimate->file_bytes / (1 << 20)),
            targets_have_format(&request.targets, &CWH_FORMAT) ? " besides the histogram" : "");
    arena_free(&arena);
    outcome_free(&outcome);
    return ok;
}

static bool play(const struct arguments *arguments, struct request *request,
                 const struct resources *resources, json_t **report, struct error *error)
{
    const double began = machine_clock();
    const bool verifies = argument(arguments, "verify") != NULL;
    struct figures figures = {0};
    struct outcome outcome = {0};
    double worst = 0;
    if (verifies)
        targets_add(&request->targets, (struct target){&FIGURES_FORMAT, .context = &figures});
    bool ok = verifies ? verify_is_possible(request, error) : true;
    if (ok)
        ok = render(request, resources->team, &outcome, error);
    if (ok)
        ok = products_keep_scene(resources->products, outcome.record.recipe, error);
    if (ok && verifies)
        ok = verify(&outcome.plan, &outcome.record, &figures, &worst, error);
    if (ok) {
        const double seconds = machine_clock() - began;
        *report = report_of_outcome(&outcome, request, seconds);
        if (verifies)
            json_object_set_new(*report, "verified",
                                json_pack("{s:f}", "share_of_allowance", worst));
        if (!request->quiet)
            inform("wrote %s: %.4g %s samples in %.2f s%s",
                   request->targets.count || !request->checkpoint
                       ? targets_listed(&request->targets, arguments->arena)
                       : "the checkpoint",
                   (double)outcome.record.offered, sampler_name(outcome.record.identity.sampler),
                   seconds, verifies ? "; its moments agree with the exact ones" : "");
        noise_report(request, &outcome, *report);
    }
    outcome_free(&outcome);
    return ok;
}

static bool render_recipe(const struct arguments *arguments, struct recipe *recipe,
                          struct request request, const struct resources *resources,
                          json_t **report, struct error *error)
{
    unsigned method = METHOD_CHAOS;
    if (!argument_choice(arguments, "method",
                         (const char *const[]){"chaos", "operator", "set", NULL}, &method, error))
        return false;
    request.scene = &recipe->scene;
    request.recipe = recipe->yaml.data;
    if (method == METHOD_CHAOS && recipe->scene.noise > 0 && argument(arguments, "slurm")) {
        if (!noise_settle(recipe, request, resources->team, error))
            return false;
        request.recipe = recipe->yaml.data;
    }
    if (!products_add_targets(resources->products, recipe, &request.targets, error))
        return false;
    if (method != METHOD_CHAOS)
        return render_by_operator(arguments, &request, method, report, error);
    if (argument(arguments, "slurm"))
        return resources->submit_render(arguments, &request, report, error);
    if (request.shard.count > 1 && targets_have_picture(&request.targets))
        warn("a picture of one shard shows only that part; write a .cwh, and merge the shards");
    if (argument(arguments, "dry-run"))
        return play_dry(request, resources->team, report, error);
    tune_before_long_render(resources->team,
                            forecast_roughly(&recipe->scene) / request.shard.count);
    return play(arguments, &request, resources, report, error);
}

/* out.tif becomes out-007-Name_of_it.tif. */
static struct targets targets_of_entry(const struct targets *targets, size_t index,
                                       const char *name, struct arena *arena)
{
    const char **paths = ARENA_NEW(arena, const char *, targets->count);
    enum { MOST_NAME_BYTES = 60 };
    const char *plain = arena_format(arena, "%s%s", *name ? "-" : "",
                                     unicode_file_name(name, MOST_NAME_BYTES, arena));
    for (size_t k = 0; k < targets->count; k++) {
        const char *path = targets->paths[k],
                   *dot = strrchr(path, '.') ? strrchr(path, '.') : strchr(path, '\0');
        paths[k] =
            arena_format(arena, "%.*s-%03zu%s%s", (int)(dot - path), path, index + 1, plain, dot);
    }
    return (struct targets){paths, targets->count};
}

/* An entry that is damaged does not stop the others. */
static bool render_pack(const struct arguments *arguments, const struct pack *pack,
                        struct request request, const struct resources *resources, json_t **report,
                        struct error *error)
{
    const struct targets targets = request.targets;
    json_t *entries = json_array();
    size_t failures = 0;
    *report = json_pack("{s:o}", "entries", entries);
    for (size_t k = 0; k < pack->entries.count; k++) {
        struct recipe recipe = {0};
        json_t *entry = NULL;
        request.targets =
            targets_of_entry(&targets, k, pack->entries.items[k].name, arguments->arena);
        bool ok = load_entry(&recipe.document, pack, k, argument(arguments, "skip-unknown") != NULL,
                             error);
        if (ok)
            ok = arguments_override(arguments, &recipe.document, error);
        if (ok)
            ok = recipe_finish(&recipe, error);
        warnings_say(&recipe.document.warnings);
        if (ok)
            ok = render_recipe(arguments, &recipe, request, resources, &entry, error);
        recipe_free(&recipe);
        if (!ok && error->status != STATUS_INPUT)
            return false;
        if (!ok)
            inform("%s", error->message);
        failures += !ok;
        json_array_append_new(entries,
                              ok ? entry : json_pack("{s:o}", "error", json_text(error->message)));
    }
    if (!failures)
        return true;
    return fail(error, STATUS_INPUT, "%zu of the %zu entries of %s could not be rendered", failures,
                pack->entries.count, pack->path);
}

static bool find_targets(const struct arguments *arguments, struct request *request,
                         struct error *error)
{
    const struct shard shard = request->shard;
    if (argument(arguments, "shard") && request->checkpoint && !argument(arguments, "output"))
        return true;
    const char *ending =
        shard.count > 1 ? arena_format(arguments->arena, "-%u-of-%u.cwh", shard.index, shard.count)
                        : ".tif";
    return default_targets(arguments, arguments->operands.items[0], ending, &request->targets,
                           error);
}

static bool render_file(const struct arguments *arguments, struct request request,
                        const struct resources *resources, json_t **report, struct error *error)
{
    struct recipe recipe;
    bool ok = arguments_recipe(arguments, arguments->operands.items[0], &recipe, error);
    if (ok)
        ok = render_recipe(arguments, &recipe, request, resources, report, error);
    recipe_free(&recipe);
    return ok;
}

static bool render_all_entries(const struct arguments *arguments, struct request request,
                               const struct resources *resources, json_t **report,
                               struct error *error)
{
    struct pack pack;
    size_t first = 0;
    if (request.checkpoint)
        return fail(error, STATUS_INPUT, "a checkpoint is for one scene, and not for --entry all");
    if (products_are_wanted(resources->products))
        return fail(error, STATUS_INPUT,
                    "--entry all writes files, and can keep no result in memory");
    bool ok = load_pack(&pack, argument_input(arguments, arguments->operands.items[0]), error);
    warnings_say(&pack.warnings);
    if (ok)
        ok = pack_find(&pack, NULL, &first, error); /* refuses a file with no entry */
    if (ok)
        ok = render_pack(arguments, &pack, request, resources, report, error);
    pack_free(&pack);
    return ok;
}

bool command_render(const struct arguments *arguments, const struct resources *resources,
                    json_t **report, struct error *error)
{
    const char *entry = argument(arguments, "entry");
    struct request request;
    if (!argument_request(arguments, &request, error))
        return false;
    request.checkpoint = argument(arguments, "checkpoint");
    request.guide.file = argument_input(arguments, argument(arguments, "guide"));
    if (has_extension(arguments->operands.items[0], ".cwh"))
        request.guide.origin = argument_input(arguments, arguments->operands.items[0]);
    request.targets = argument_targets(arguments);
    if (!resources->products && !find_targets(arguments, &request, error))
        return false;
    if (entry && strcasecmp(entry, "all") == 0)
        return render_all_entries(arguments, request, resources, report, error);
    return render_file(arguments, request, resources, report, error);
}
