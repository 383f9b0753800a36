/* `distance` and `collage`. */
#include <stdlib.h>
#include <string.h>

#include "model/theory/distance.h"
#include "work/analysis/collage.h"
#include "work/command/command.h"

static bool parse_view(const struct arguments *arguments, const char *text, struct view *view,
                       struct error *error)
{
    char *rest = arena_format(arguments->arena, "%s", text);
    double *ranges[] = {view->x, view->y};
    for (size_t axis = 0; rest; axis++) {
        char *high = strsep(&rest, ",");
        const char *low = strsep(&high, ":");
        if (axis == 2 || !high || !parse_number(low, &ranges[axis][0]) ||
            !parse_number(high, &ranges[axis][1]) || ranges[axis][0] >= ranges[axis][1])
            return fail(error, STATUS_INPUT,
                        "--view %s: write X0:X1,Y0:Y1, or X0:X1 on the line, each from a lower "
                        "number to a higher one",
                        text);
    }
    return true;
}

/* Free the results' fields in any case. */
static bool load_results(const struct arguments *arguments, struct result *results,
                         const char *const *paths, size_t count, const struct view *view,
                         struct error *error)
{
    for (size_t k = 0; k < count; k++)
        if (!result_load(&results[k], argument_input(arguments, paths[k]), error))
            return false;
    return results_align(results, paths, count, view, error);
}

static const char TONED[] = "is a picture that chaoswalk has toned, so its levels are not masses: "
                            "faint parts weigh far too "
                            "much. Render a .cwh or an .npy, and give that instead";

static bool report_distances(const struct field *a, const struct field *b, json_t **report,
                             struct error *error)
{
    const struct transport transport = hutchinson_distance(a, b);
    if (caller_cancels())
        return fail_cancelled(error);
    *report = json_pack("{s:f, s:[ff], s:f, s:f}", "hutchinson", transport.distance,
                        "hutchinson_range", transport.least, transport.most, "hausdorff",
                        hausdorff_distance(a, b), "cell", a->cell);
    return true;
}

bool command_distance(const struct arguments *arguments, const struct resources *resources,
                      json_t **report, struct error *error)
{
    const char *given = argument(arguments, "view");
    struct result results[2] = {0};
    struct view view = {0};
    (void)resources;
    if (given && !parse_view(arguments, given, &view, error))
        return false;
    bool ok =
        load_results(arguments, results, arguments->operands.items, 2, given ? &view : NULL, error);
    for (size_t k = 0; ok && k < 2; k++)
        if (results[k].is_toned)
            warn("%s %s", arguments->operands.items[k], TONED);
    if (ok)
        ok = report_distances(&results[0].field, &results[1].field, report, error);
    free(results[0].field.mass);
    free(results[1].field.mass);
    return ok;
}

static bool compare_with_targets(const struct arguments *arguments, const struct scene *scene,
                                 struct result *targets, size_t count, json_t **report,
                                 struct error *error)
{
    struct survey survey;
    struct collage collage;
    if (!survey_make(&survey, scene, arguments->arena, error))
        return false;
    if (!load_results(arguments, targets, arguments->operands.items + 1, count, &survey.view,
                      error))
        return false;
    for (size_t k = 0; k < count; k++)
        if (targets[k].is_toned)
            return fail(error, STATUS_INPUT, "%s %s", arguments->operands.items[k + 1], TONED);
    if (!collage_bound(&survey, targets, count, &collage, error))
        return false;
    if (caller_cancels())
        return fail_cancelled(error);
    *report =
        json_pack("{s:f, s:f, s:f, s:f}", "collage_distance", collage.distance, "contractivity",
                  collage.contractivity, "bound", collage.bound, "cell", targets->field.cell);
    return true;
}

bool command_collage(const struct arguments *arguments, const struct resources *resources,
                     json_t **report, struct error *error)
{
    const size_t count = arguments->operands.count - 1;
    struct result *targets = ARENA_NEW(arguments->arena, struct result, count);
    struct recipe recipe;
    (void)resources;
    bool ok = arguments_recipe(arguments, arguments->operands.items[0], &recipe, error);
    if (ok)
        ok = compare_with_targets(arguments, &recipe.scene, targets, count, report, error);
    for (size_t k = 0; k < count; k++)
        free(targets[k].field.mass);
    recipe_free(&recipe);
    return ok;
}
