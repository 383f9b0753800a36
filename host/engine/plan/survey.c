#include "engine/plan/survey.h"

#include <math.h>

#include "model/theory/divergence.h"

static bool needs_pilot(const struct survey *survey)
{
    const struct scene *scene = survey->scene;
    return survey->gates || !scene->has_view || scene->look.brightness == 0 ||
           scene->walk.burn_in < 0 || scene->walk.scatter == 0 ||
           scene->walk.escape >= USUAL_ESCAPE;
}

/* A view around a box, with this share of its longer side to spare on each side. */
static struct view view_around(const struct box *box, unsigned shown, double margin)
{
    const double longer =
        fmax(box->high[0] - box->low[0], shown == 2 ? box->high[1] - box->low[1] : 0);
    const double far = fmax(fabs(box->low[0]), fabs(box->low[1]));
    const bool single_point = longer <= fmax(1e-13 * far, 1e-25);
    const double spare = single_point ? fmax(1, far) / 2 : margin * longer;
    return (struct view){{box->low[0] - spare, box->high[0] + spare},
                         {box->low[1] - spare, box->high[1] + spare}};
}

static double longer_side(const struct box *box)
{
    return fmax(box->high[0] - box->low[0], box->high[1] - box->low[1]);
}

/*
 * Takes proven bounds on the attractor, if there are any and they are not too loose. Otherwise it
 * takes all of the pilot's points, unless a few outliers would make the rest tiny.
 */
static struct view find_view(const struct survey *survey)
{
    const struct scene *scene = survey->scene;
    const struct box all = pilot_box(&survey->pilot, scene, 0, true),
                     most = pilot_box(&survey->pilot, scene, 0.005, true);
    if (survey->gates && scene->camera.is_affine) {
        const struct box sure =
            bounds_of_samples(&survey->recursion, survey->gates, &scene->camera.affine);
        if (longer_side(&sure) <= 4 * longer_side(&all) ||
            recursion_contractivity(&survey->recursion) < 0.95)
            return view_around(&sure, scene->shown, 0.04);
    }
    if (longer_side(&all) <= 2 * longer_side(&most) || longer_side(&most) == 0)
        return view_around(&all, scene->shown, 0.06);
    return view_around(&most, scene->shown, 0.15);
}

/*
 * A float would have few digits left for a small attractor far from 0, so the walkers then measure
 * from its middle. The kernels measure the escape from there too, so that must be out of reach.
 */
static struct point find_origin(const struct survey *survey)
{
    const struct scene *scene = survey->scene;
    struct point origin = {{0}};
    if (!scene_is_affine(scene) || !scene->camera.is_affine ||
        driver_chooses(&scene->driver, CHOICE_BY_FORMULAS) || survey->cut_off)
        return origin;
    const struct box box = pilot_box(&survey->pilot, scene, 0.001, false);
    for (int axis = 0; axis < AXES; axis++) {
        const double middle = (box.low[axis] + box.high[axis]) / 2;
        origin.at[axis] = fabs(middle) > 2 * (box.high[axis] - box.low[axis]) ? middle : 0;
    }
    return origin;
}

bool survey_make(struct survey *survey, const struct scene *scene, struct arena *arena,
                 struct error *error)
{
    *survey = (struct survey){.scene = scene, .states = states_study(scene, arena)};
    survey->no_recursion = recursion_build(&survey->recursion, scene, &survey->states, arena);
    if (!survey->no_recursion)
        survey->gates = bounds_of_gates(&survey->recursion, arena);
    if (needs_pilot(survey)) {
        survey->pilot = pilot_run_for_plan(scene, &survey->states, PILOT_POINTS, arena);
        const char *divergence = divergence_of(scene, &survey->states, &survey->pilot, arena);
        if (divergence)
            return fail(error, STATUS_INPUT, "%s: %s", scene->origin, divergence);
    }
    survey->cut_off = escape_obstacle(scene, &survey->recursion, survey->gates, &survey->pilot);
    survey->view = scene->has_view ? scene->view : find_view(survey);
    survey->origin = find_origin(survey);
    return true;
}

const char *survey_obstacle_to_focus(const struct survey *survey)
{
    if (survey->no_recursion)
        return survey->no_recursion;
    if (!survey->scene->camera.is_affine)
        return "its plot or its final map is not affine";
    return survey->gates ? survey->cut_off : "its maps do not contract";
}
