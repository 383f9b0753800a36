#include <stdio.h>

#include "work/bench/burn.h"
#include "work/bench/chart.h"
#include "work/bench/compare.h"
#include "work/bench/measure.h"
#include "work/bench/present.h"
#include "work/cli/arguments.h"

#define LONGEST_BURN 1e7 /* seconds */

static void print_as(const struct arguments *arguments, json_t *value,
                     void (*present)(const json_t *, struct text *))
{
    struct text text = {0};
    if (argument(arguments, "json")) {
        print_json(json_incref(value));
        return;
    }
    present(value, &text);
    fputs(text.data, stdout);
    text_free(&text);
}

static bool compare(const struct arguments *arguments, struct error *error)
{
    json_t *comparison = NULL;
    if (!arguments->operands.count)
        return fail(error, STATUS_INPUT,
                    "--compare takes saved runs: chaoswalk bench --compare OLD.json NEW.json");
    if (argument(arguments, "burn"))
        return fail(error, STATUS_INPUT, "--compare runs nothing, so it does not go with --burn");
    if (argument(arguments, "output") || argument(arguments, "csv"))
        warn("--compare prints a table or --json, and ignores -o and --csv");
    if (!compare_runs(arguments->operands.items, arguments->operands.count, &comparison, error))
        return false;
    print_as(arguments, comparison, comparison_as_table);
    json_decref(comparison);
    return true;
}

static bool check_output(const char *path, struct error *error)
{
    if (!has_extension(path, ".json") && !has_extension(path, ".csv") &&
        !has_extension(path, ".svg"))
        return fail(error, STATUS_INPUT,
                    "cannot tell what to write to %s; end its name in .json, .csv or .svg", path);
    return file_check_writable(path, error);
}

static bool save(const char *path, json_t *run, struct error *error)
{
    struct text text = {0};
    if (has_extension(path, ".json"))
        return json_save(path, json_incref(run), error);
    (has_extension(path, ".csv") ? run_as_csv : run_as_chart)(run, &text);
    const bool ok = file_write(path, text.data, text.length, error);
    text_free(&text);
    return ok;
}

/* A render would go on without a device that cannot be opened, but a test of it must not. */
static bool open_every_device(struct team *team, struct error *error)
{
    if (!team_open(team, error))
        return false;
    for (size_t k = 0; k < team->count; k++)
        if (team->members[k].failed)
            return fail(error, STATUS_DEVICE, "%s", team->members[k].error.message);
    return true;
}

static void show_run(const struct arguments *arguments, json_t *run)
{
    const json_t *warnings = json_object_get(run, "warnings");
    for (size_t k = 0; k < json_array_size(warnings); k++)
        warn("%s", json_string_value(json_array_get(warnings, k)));
    print_as(arguments, run, argument(arguments, "csv") ? run_as_csv : run_as_table);
}

bool run_bench(const struct arguments *arguments, struct error *error)
{
    if (argument(arguments, "compare"))
        return compare(arguments, error);
    const struct targets targets = argument_targets(arguments);
    const size_t count = arguments->operands.count;
    struct recipe *scenes = ARENA_NEW(arguments->arena, struct recipe, count);
    struct bench_options options = {argument(arguments, "quick") != NULL,
                                    argument(arguments, "quiet") != NULL, scenes, count,
                                    argument(arguments, "size")};
    struct team team;
    json_t *run = NULL;
    bool ok = argument_team(arguments, &team, error);
    if (ok)
        ok = argument_number(arguments, "burn", 0.1, LONGEST_BURN, &options.burn_seconds, error);
    if (ok && options.size && !count)
        ok = fail(error, STATUS_INPUT,
                  "the suite's sizes are fixed; --size goes with a scene of your own");
    for (size_t k = 0; ok && k < targets.count; k++)
        ok = check_output(targets.paths[k], error);
    for (size_t k = 0; ok && k < count; k++)
        ok = arguments_recipe(arguments, arguments->operands.items[k], &scenes[k], error);
    if (ok)
        ok = open_every_device(&team, error);
    if (ok)
        ok = (options.burn_seconds > 0 ? burn_team : measure_team)(&team, &options, &run, error);
    if (ok)
        show_run(arguments, run);
    for (size_t k = 0; ok && k < targets.count; k++)
        ok = save(targets.paths[k], run, error);
    for (size_t k = 0; k < count; k++)
        recipe_free(&scenes[k]);
    json_decref(run);
    team_close(&team);
    return ok;
}
