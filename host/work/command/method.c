#include "work/command/method.h"

#include <stdlib.h>

#include "base/machine.h"
#include "engine/samplers/exposure.h"
#include "work/analysis/operator.h"
#include "work/analysis/result.h"
#include "work/command/report.h"

enum { USUAL_MOST_ROUNDS = 2000 };

/*
 * The rounds shrink the view to the largest set that the maps take onto itself. That is sure to be
 * the attractor only if they contract on it.
 */
static void warn_of_too_large_a_set(const struct grid_operator *grid, const struct survey *survey)
{
    const double stretch = survey->gates ? 0 : operator_largest_stretch(grid);
    if (stretch > 1 - 1e-6)
        warn("%s: --method set needs maps that contract, and here one has a factor of %.3g. The "
             "result may be far larger than the attractor, or fill the view; the chaos game draws "
             "the attractor itself",
             survey->scene->origin, stretch);
}

static bool write_result(const struct request *request, struct grid_operator *grid,
                         const struct survey *survey, struct error *error)
{
    struct field result = operator_result(grid);
    if (caller_cancels()) {
        free(result.mass);
        return fail_cancelled(error);
    }
    double cells = 0;
    for (size_t i = 0; i < field_cells(&result); i++)
        cells += result.mass[i] > 0;
    if (cells == 0 || grid->lost > 1e-3)
        warn("%s: the view does not hold the whole attractor. The operator cannot follow what "
             "leaves it, so the result is not the true one",
             request->scene->origin);
    if (grid->on_sets)
        warn_of_too_large_a_set(grid, survey);
    const bool ok =
        result_write(&result, &grid->canvas, &request->scene->look,
                     grid->on_sets ? exposure_of_set(cells, result.cell) : exposure_find(survey),
                     request->recipe, &request->targets, error);
    free(result.mass);
    return ok;
}

bool render_by_operator(const struct arguments *arguments, const struct request *request,
                        enum method method, json_t **report, struct error *error)
{
    const struct scene *scene = request->scene;
    const double began = machine_clock();
    uint64_t most = USUAL_MOST_ROUNDS, rounds = 1;
    struct survey survey;
    struct grid_operator grid;
    if (request->checkpoint || request->shard.count > 1 || argument(arguments, "slurm") ||
        argument(arguments, "verify") || argument(arguments, "dry-run"))
        return fail(error, STATUS_INPUT,
                    "--checkpoint, --shard, --slurm, --verify and --dry-run are for the chaos "
                    "game, and not for an operator");
    if (!argument_whole(arguments, "rounds", 1, 1000000, &most, error))
        return false;
    if (!targets_check(&request->targets, scene, error))
        return false;
    if (!survey_make(&survey, scene, arguments->arena, error))
        return false;
    const struct canvas canvas = canvas_of_look(&survey.view, scene->shown, &scene->look, 1);
    bool ok = operator_open(&grid, &survey, &canvas, method == METHOD_SET, error), settled = false;
    for (; ok && !settled && rounds < most; rounds++) {
        settled = operator_apply(&grid) < OPERATOR_SETTLED;
        if (caller_cancels())
            ok = fail_cancelled(error);
    }
    if (ok && !settled && !argument(arguments, "rounds"))
        warn("%s: the operator has not settled after %d rounds; the chain may be periodic, or the "
             "maps may not contract",
             scene->origin, USUAL_MOST_ROUNDS);
    if (ok)
        ok = write_result(request, &grid, &survey, error);
    if (ok)
        *report = json_pack("{s:s, s:[ii], s:o, s:b, s:o, s:f}", "method",
                            grid.on_sets ? "set" : "operator", "size", scene->look.width,
                            scene->look.height, "rounds", json_count(rounds), "settled", settled,
                            "view", view_to_json(&canvas), "seconds", machine_clock() - began);
    if (ok && !request->quiet)
        inform("wrote %s after %u rounds", targets_listed(&request->targets, arguments->arena),
               (unsigned)rounds);
    operator_close(&grid);
    return ok;
}
