#include "work/analysis/verify.h"

#include <math.h>

#include "model/theory/moments.h"

#define SIGMAS 6

/* The map to coordinates in which the view runs from -1 to 1, as in picture/formats/figures.h. */
static struct affine unit_frame(const struct canvas *canvas, const struct affine *camera)
{
    const struct affine to_cells = canvas_map(canvas), seen = affine_compose(&to_cells, camera);
    const struct affine scaling = {
        {{2.0 / canvas->width, 0, 0, -1}, {0, -2.0 / canvas->height, 0, 1}}};
    return affine_compose(&scaling, &seen);
}

/* The share of a pilot's points that count and lie outside the view. */
static double share_outside(const struct survey *survey, const struct canvas *canvas)
{
    const struct affine frame = unit_frame(canvas, &survey->scene->camera.affine);
    double outside = 0, all = 0;
    for (size_t i = 0; i < survey->pilot.count; i++) {
        const struct point at = affine_apply(&frame, survey->pilot.points[i].point);
        const double weight = survey->scene->maps[survey->pilot.points[i].map].opacity;
        outside += fmax(fabs(at.at[0]), fabs(at.at[1])) > 1 + 1e-9 ? weight : 0;
        all += weight;
    }
    return all > 0 ? outside / all : 0;
}

bool verify_is_possible(const struct request *request, struct error *error)
{
    const struct scene *scene = request->scene;
    struct arena arena = {0};
    struct survey survey;
    if (request->shard.count > 1)
        return fail(error, STATUS_INPUT, "--verify needs a whole render, and not a shard");
    bool ok = survey_make(&survey, scene, &arena, error);
    const char *obstacle = ok ? survey_obstacle_to_focus(&survey) : NULL;
    if (ok && !obstacle) {
        const struct canvas canvas = canvas_of_look(&survey.view, scene->shown, &scene->look, 1);
        obstacle =
            share_outside(&survey, &canvas) > 0 ? "the view cuts off a part of the measure" : NULL;
    }
    if (obstacle)
        ok = fail(error, STATUS_INPUT, "%s cannot be verified against exact moments, because %s",
                  scene->origin, obstacle);
    arena_free(&arena);
    return ok;
}

/* How many samples are as good as one independent sample. A chain may remember a whole walk. */
static double correlation_of(const struct plan *plan)
{
    const struct setup *setup = plan_setup(plan);
    /* A guide gives the heaviest parts of the measure about 16 times fewer samples. */
    enum { OF_WEIGHTS = 16 };
    const double unweighted =
        plan->survey.states.count > 1 ? setup->length : MIN(MAX(setup->burn_in, 16), setup->length);
    return plan_is_weighted(plan) ? OF_WEIGHTS * unweighted : unweighted;
}

bool verify(const struct plan *plan, const struct record *record, const struct figures *figures,
            double *worst, struct error *error)
{
    const struct canvas *canvas = &plan->canvas;
    const struct affine frame = unit_frame(canvas, &plan->scene->camera.affine);
    struct arena arena = {0};
    const struct moments exact =
        moments_exact(plan->scene, &plan->survey.recursion, 2 * FIGURE_ORDER, &frame, canvas->shown,
                      true, &arena);
    const struct fates fates = record_fates(record);
    const double hits = (double)record->hits,
                 independent = (double)fates.hits / correlation_of(plan),
                 lost = (double)fates.outside / (double)fates.hits;
    bool ok = true;
    *worst = 0;
    for (size_t k = 1; ok && k < exact.count && exact.monomials[k].degree <= FIGURE_ORDER; k++) {
        const unsigned a = exact.monomials[k].power[0], b = exact.monomials[k].power[1];
        size_t square = k;
        for (unsigned factor = 0; factor < a + b; factor++)
            square = exact.monomials[square].times[factor < a ? 0 : 1];
        const double variance =
                         fmax(exact.overall[square] - exact.overall[k] * exact.overall[k], 0),
                     found = figures->sums[a][b] / hits;
        /* A point is within half a cell of its cell's centre: 1 / width, in this frame. */
        const double allowed = SIGMAS * sqrt(variance / independent) + (double)a / canvas->width +
                               (double)b / canvas->height + 2 * lost + 1e-6;
        *worst = fmax(*worst, fabs(found - exact.overall[k]) / allowed);
        if (!(fabs(found - exact.overall[k]) <= allowed))
            ok = fail(
                error, STATUS_FAILURE,
                "%s fails verification: its moment x^%u y^%u, with the view from -1 to 1, is %.6g "
                "where the exact one is %.6g, and noise and cell size explain only %.2g of that",
                plan->scene->origin, a, b, found, exact.overall[k], allowed);
    }
    arena_free(&arena);
    return ok;
}
