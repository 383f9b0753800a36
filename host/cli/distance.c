/* `distance` and `collage`. */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "analysis/collage.h"
#include "cli/arguments.h"
#include "theory/distance.h"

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
static bool load_results(struct result *results, const char *const *paths, size_t count,
                         const struct view *view, struct error *error)
{
    for (size_t k = 0; k < count; k++)
        if (!result_load(&results[k], paths[k], error))
            return false;
    return results_align(results, paths, count, view, error);
}

static void print_distances(const struct arguments *arguments, const struct field *a,
                            const struct field *b)
{
    const struct transport transport = hutchinson_distance(a, b);
    const double hausdorff = hausdorff_distance(a, b);
    if (argument(arguments, "json"))
        print_json(json_pack("{s:f, s:[ff], s:f, s:f}", "hutchinson", transport.distance,
                             "hutchinson_range", transport.least, transport.most, "hausdorff",
                             hausdorff, "cell", a->cell));
    else
        printf("Hutchinson  %.6g (surely from %.6g to %.6g)\nHausdorff   %.6g\nA cell      %.6g\n",
               transport.distance, transport.least, transport.most, hausdorff, a->cell);
}

bool run_distance(const struct arguments *arguments, struct error *error)
{
    const char *given = argument(arguments, "view");
    struct result results[2] = {0};
    struct view view = {0};
    const bool ok =
        (!given || parse_view(arguments, given, &view, error)) &&
        load_results(results, arguments->operands.items, 2, given ? &view : NULL, error);
    if (ok)
        print_distances(arguments, &results[0].field, &results[1].field);
    free(results[0].field.mass);
    free(results[1].field.mass);
    return ok;
}

bool run_collage(const struct arguments *arguments, struct error *error)
{
    const size_t count = arguments->operands.count - 1;
    struct result *targets = ARENA_NEW(arguments->arena, struct result, count);
    struct recipe recipe;
    struct survey survey;
    struct collage collage;
    const bool ok =
        arguments_recipe(arguments, arguments->operands.items[0], &recipe, error) &&
        survey_make(&survey, &recipe.scene, arguments->arena, error) &&
        load_results(targets, arguments->operands.items + 1, count, &survey.view, error) &&
        collage_bound(&survey, targets, count, &collage, error);
    if (ok && argument(arguments, "json"))
        print_json(json_pack("{s:f, s:f, s:f, s:f}", "collage_distance", collage.distance,
                             "contractivity", collage.contractivity, "bound", collage.bound, "cell",
                             targets->field.cell));
    else if (ok)
        printf("Collage distance  %.6g\nContractivity     %.6g\nBound             %.6g, to within "
               "about a cell of %.3g\n",
               collage.distance, collage.contractivity, collage.bound, targets->field.cell);
    for (size_t k = 0; k < count; k++)
        free(targets[k].field.mass);
    recipe_free(&recipe);
    return ok;
}
