#include "work/analysis/collage.h"

#include <math.h>
#include <string.h>

#include "base/caller.h"
#include "model/theory/distance.h"
#include "work/analysis/operator.h"

static bool check_theorem_applies(const struct survey *survey, size_t count, struct error *error)
{
    const struct scene *scene = survey->scene;
    if (survey->no_recursion)
        return fail(error, STATUS_INPUT,
                    "%s has no collage bound, because %s, so its contractivity is not known",
                    scene->origin, survey->no_recursion);
    for (size_t m = 0; scene->driver.holds && m < scene->map_count; m++)
        if (scene->driver.holds[m].form != HOLD_GEOMETRIC && scene->driver.holds[m].law.bins > 1)
            return fail(error, STATUS_INPUT,
                        "%s has no collage bound: with holds, the theorem needs a target for each "
                        "step of each hold, and not one a state",
                        scene->origin);
    if (recursion_contractivity(&survey->recursion) >= 1)
        return fail(error, STATUS_INPUT,
                    "%s has no collage bound, because not every map contracts: the largest "
                    "Lipschitz constant is %g",
                    scene->origin, recursion_contractivity(&survey->recursion));
    if (count != survey->states.count)
        return fail(error, STATUS_INPUT,
                    "%s needs %zu target%s, one for each state of its driver, and there are %zu; "
                    "render --state makes them",
                    scene->origin, survey->states.count, survey->states.count > 1 ? "s" : "",
                    count);
    return true;
}

/* Distances are taken in the view, so the plot must stretch all directions alike. */
static bool keeps_shapes(const struct scene *scene)
{
    const struct affine *camera = &scene->camera.affine;
    return fabs(fabs(affine_determinant(camera, scene->dimension)) /
                    pow(affine_norm(camera), scene->dimension) -
                1) < 1e-9;
}

bool collage_bound(const struct survey *survey, const struct result *targets, size_t count,
                   struct collage *collage, struct error *error)
{
    const struct scene *scene = survey->scene;
    struct grid_operator grid;
    if (!check_theorem_applies(survey, count, error))
        return false;
    if (targets->canvas.shown != scene->shown)
        return fail(error, STATUS_INPUT, "%s is drawn in %u dimensions, and its targets in %u",
                    scene->origin, scene->shown, targets->canvas.shown);
    bool ok = operator_open(&grid, survey, &targets->canvas, false, error);
    if (ok && !keeps_shapes(scene))
        ok = fail(error, STATUS_INPUT,
                  "%s has no collage bound, because its plot distorts distances", scene->origin);
    *collage = (struct collage){.contractivity = recursion_contractivity(&survey->recursion)};
    for (size_t s = 0; ok && s < count; s++)
        memcpy(grid.states[s].mass, targets[s].field.mass,
               field_cells(grid.states) * sizeof(double));
    if (ok)
        operator_apply(&grid);
    if (ok && caller_cancels())
        ok = fail_cancelled(error);
    if (ok && grid.lost > 1e-3)
        ok = fail(error, STATUS_INPUT,
                  "the maps of %s take %.3g%% of a target out of its view, where it cannot be "
                  "measured; give the targets a wider view",
                  scene->origin, 100 * grid.lost);
    for (size_t s = 0; ok && s < count; s++) {
        const double mass = grid.recursion.mass[s],
                     apart = mass > 0
                                 ? hutchinson_distance(&targets[s].field, &grid.states[s]).distance
                                 : 0;
        /* A graph's operator changes the vertices' masses: only the largest distance contracts. */
        collage->distance = driver_has_vertices(&scene->driver) ? fmax(collage->distance, apart)
                                                                : collage->distance + mass * apart;
    }
    collage->bound = collage->distance / (1 - collage->contractivity);
    operator_close(&grid);
    return ok;
}
