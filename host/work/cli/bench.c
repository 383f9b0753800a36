#include <stdio.h>

#include "work/bench/present.h"
#include "work/bench/suite.h"
#include "work/cli/arguments.h"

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
    json_t *before = NULL, *after = NULL;
    if (arguments->operands.count != 2)
        return fail(error, STATUS_INPUT,
                    "--compare takes two saved runs: chaoswalk bench --compare OLD.json NEW.json");
    bool ok = run_load(arguments->operands.items[0], &before, error);
    if (ok)
        ok = run_load(arguments->operands.items[1], &after, error);
    json_t *comparison = ok ? runs_compared(before, after) : NULL;
    if (ok)
        print_as(arguments, comparison, comparison_as_table);
    json_decref(comparison);
    json_decref(before);
    json_decref(after);
    return ok;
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

bool run_bench(const struct arguments *arguments, struct error *error)
{
    if (argument(arguments, "compare"))
        return compare(arguments, error);
    const struct targets targets = argument_targets(arguments);
    const size_t count = arguments->operands.count;
    struct recipe *scenes = ARENA_NEW(arguments->arena, struct recipe, count);
    const struct bench_options options = {argument(arguments, "quick") != NULL,
                                          argument(arguments, "quiet") != NULL, scenes, count,
                                          argument(arguments, "size")};
    struct team team;
    json_t *run = NULL;
    bool ok = argument_team(arguments, &team, error);
    if (ok && options.size && !count)
        ok = fail(error, STATUS_INPUT,
                  "the suite's sizes are fixed; --size goes with a scene of your own");
    for (size_t k = 0; ok && k < targets.count; k++)
        ok = check_output(targets.paths[k], error);
    for (size_t k = 0; ok && k < count; k++)
        ok = arguments_recipe(arguments, arguments->operands.items[k], &scenes[k], error);
    if (ok)
        ok = bench_run(&team, &options, &run, error);
    if (ok)
        print_as(arguments, run, argument(arguments, "csv") ? run_as_csv : run_as_table);
    for (size_t k = 0; ok && k < targets.count; k++)
        ok = save(targets.paths[k], run, error);
    for (size_t k = 0; k < count; k++)
        recipe_free(&scenes[k]);
    json_decref(run);
    team_close(&team);
    return ok;
}
