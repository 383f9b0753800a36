/* `develop` and `merge`, which differ only in how many histograms they take. */

#include <inttypes.h>

#include "base/machine.h"
#include "engine/samplers/exposure.h"
#include "readers/scene/override.h"
#include "work/command/report.h"
#include "work/render/replay.h"
#include "work/slurm/shards.h"

static bool check_complete(const struct arguments *arguments, const struct parts *parts,
                           const struct targets *targets, struct error *error)
{
    struct text missing = {0};
    bool only_histograms = true;
    for (size_t k = 0; k < targets_total(targets); k++)
        only_histograms = only_histograms && targets_at(targets, k).format == &CWH_FORMAT;
    const bool incomplete = record_missing_shards(&parts->record, &missing);
    const bool refused = incomplete && !only_histograms && arguments->command->bit == MERGE;
    if (refused)
        error_set(
            error, STATUS_INPUT,
            "of %u shards, these are missing: %s. Until they are there, merge writes only a .cwh",
            parts->record.shard_count, missing.data);
    else if (incomplete)
        inform("of %u shards, these are still missing: %s", parts->record.shard_count,
               missing.data);
    text_free(&missing);
    return !refused;
}

static bool check_memory(const struct arguments *arguments, const struct record *record,
                         const struct look *look, const struct targets *targets,
                         struct error *error)
{
    struct request request;
    const uint64_t strip = (uint64_t)canvas_columns(&record->canvas) * TILE_CELLS *
                           record->channels * sizeof(uint64_t);
    const uint64_t needed = machine_memory_in_use() + strip + targets_bytes(targets, look, strip);
    if (!argument_request(arguments, &request, error))
        return false;
    if (!request.memory || needed <= request.memory)
        return true;
    return fail(error, STATUS_INPUT,
                "a picture this wide needs up to %u MiB, more than --memory allows",
                (unsigned)(needed >> 20) + 1);
}

/*
 * A picture's recipe must reproduce it. So the recipe of an unfinished checkpoint is given the
 * number of samples that it really has.
 */
static bool claim_samples(struct recipe *recipe, uint64_t samples, struct error *error)
{
    if ((recipe->scene.samples == samples && recipe->scene.noise == 0) || samples == 0)
        return true;
    return recipe_set_samples(recipe, samples, error);
}

/* From --scene, which must be the scene that the shards are of. */
static bool read_given_scene(const struct arguments *arguments, const struct parts *parts,
                             struct recipe *wanted, struct error *error)
{
    if (!arguments_read_recipe(arguments, argument(arguments, "scene"), wanted, error))
        return false;
    return shards_check_scene(&parts->record, &wanted->scene, error);
}

static bool read_overridden_scene(const struct arguments *arguments, const struct parts *parts,
                                  struct recipe *wanted, struct error *error)
{
    if (!recipe_parse(&wanted->document, parts->readers[0].path, parts->record.recipe, error))
        return false;
    if (!arguments_override(arguments, &wanted->document, error))
        return false;
    if (!recipe_finish(wanted, error))
        return false;
    return claim_samples(wanted, parts->record.samples, error);
}

/* Reads the scene twice: as it was stored, and with the look that the options ask for. */
static bool read_scenes(const struct arguments *arguments, const struct parts *parts,
                        struct recipe *stored, struct recipe *wanted, struct error *error)
{
    const char *path = parts->readers[0].path;
    bool ok = recipe_parse(&stored->document, path, parts->record.recipe, error);
    if (ok)
        ok = recipe_finish(stored, error);
    if (ok)
        ok = argument(arguments, "scene") ? read_given_scene(arguments, parts, wanted, error)
                                          : read_overridden_scene(arguments, parts, wanted, error);
    if (!ok)
        return false;
    if (!argument(arguments, "scene") && stored->scene.noise > 0)
        warn("%s is unfinished: it has not yet reached a grain of %g", path, stored->scene.noise);
    else if (!argument(arguments, "scene") && parts->record.samples < stored->scene.samples)
        warn("%s is unfinished: it has %" PRIu64 " of %" PRIu64 " samples", path,
             parts->record.samples, stored->scene.samples);
    if (!check_new_look(&parts->record, &stored->scene.look, &wanted->scene.look, error))
        return fail_within(error, "%s", path);
    return true;
}

/*
 * An automatic exposure is read from the histogram. It is computed only if no part has stored one.
 */
static bool find_exposure(struct parts *parts, const struct scene *scene, struct exposure *exposure,
                          struct error *error)
{
    struct survey survey;
    *exposure = (struct exposure){scene->look.brightness, scene->look.knee};
    if (exposure->brightness > 0)
        return true;
    for (size_t k = 0; k < parts->count && parts->record.exposure.brightness == 0; k++)
        parts->record.exposure = parts->readers[k].record.exposure;
    if (parts->record.exposure.brightness == 0) {
        if (!survey_make(&survey, scene, &parts->arena, error))
            return false;
        parts->record.exposure = exposure_find(&survey);
    }
    *exposure = parts->record.exposure;
    return true;
}

static bool develop(const struct arguments *arguments, struct parts *parts, struct targets targets,
                    struct products *products, struct error *error)
{
    struct recipe stored = {0}, wanted = {0};
    struct exposure exposure = {0};
    const struct look *look = &wanted.scene.look;
    bool ok = read_scenes(arguments, parts, &stored, &wanted, error);
    if (ok && targets_have_picture(&targets) && !argument(arguments, "scene"))
        ok = arguments_tell_of_stored_profile(arguments, parts->readers[0].path, look, error);
    if (ok)
        ok = products_add_targets(products, &wanted, &targets, error);
    if (ok)
        ok = targets_check(&targets, &wanted.scene, error);
    if (ok)
        ok = check_complete(arguments, parts, &targets, error);
    if (ok)
        ok = check_memory(arguments, &parts->record, look, &targets, error);
    if (ok && targets_need_exposure(&targets))
        ok = find_exposure(parts, &wanted.scene, &exposure, error);
    if (ok) {
        struct record record = parts->record;
        targets.picture_recipe = wanted.yaml.data;
        /*
         * A histogram that is written gets the new recipe, unless the new look drops its colours:
         * the recipe must still describe the sums in the file.
         */
        if (look->channels == record.channels)
            record.recipe = wanted.yaml.data;
        ok = replay(parts->readers, parts->count, &record, look, exposure, &targets, error);
    }
    recipe_free(&stored);
    recipe_free(&wanted);
    return ok;
}

static bool find_targets(const struct arguments *arguments, struct targets *targets,
                         struct error *error)
{
    if (arguments->command->bit == MERGE && !argument(arguments, "output"))
        return fail(error, STATUS_INPUT, "merge needs a file to write: add -o FILE");
    return default_targets(arguments, arguments->operands.items[0], ".tif", targets, error);
}

bool command_develop(const struct arguments *arguments, const struct resources *resources,
                     json_t **report, struct error *error)
{
    const double began = machine_clock();
    struct parts parts = {0};
    struct targets targets = argument_targets(arguments);
    if (!resources->products && !find_targets(arguments, &targets, error))
        return false;
    struct input *inputs = ARENA_NEW(arguments->arena, struct input, arguments->operands.count);
    for (size_t k = 0; k < arguments->operands.count; k++)
        inputs[k] = argument_input(arguments, arguments->operands.items[k]);
    bool ok = parts_open(&parts, inputs, arguments->operands.count, error);
    if (ok)
        ok = develop(arguments, &parts, targets, resources->products, error);
    const double seconds = machine_clock() - began;
    if (ok) {
        *report = report_of_record(&parts.record, &targets);
        json_object_set_new(*report, "seconds", json_real(seconds));
    }
    if (ok && !argument(arguments, "quiet") && !argument(arguments, "json"))
        inform("wrote %s in %.2f s", targets_listed(&targets, arguments->arena), seconds);
    parts_close(&parts);
    return ok;
}
