#include "work/analysis/analysis.h"

#include <math.h>
#include <stdlib.h>

#include "base/json.h"
#include "model/theory/boxes.h"
#include "model/theory/dimension.h"
#include "model/theory/divergence.h"
#include "model/theory/exponent.h"
#include "model/theory/moments.h"
#include "model/theory/verdict.h"
#include "readers/scene/override.h"

enum { AFFINE_PILOT = 1 << 20, CURVED_PILOT = 1 << 17, STEPS_LISTED = 16, HALVINGS = 4 };

struct study {
    struct arena arena;
    struct scene scene;
    struct states states;
    struct recursion recursion;
    const char *no_recursion;
    const struct box *gates; /* NULL unless the recursion holds and contracts */
    struct pilot pilot;
    bool diverges;
    json_t *report, *why_not, *estimated;
};

static bool study_begin(struct study *study, const struct document *document,
                        struct warnings *warnings, struct error *error)
{
    *study = (struct study){0};
    if (!scene_read(&study->scene, document, warnings, error))
        return false;
    study->states = states_study(&study->scene, &study->arena);
    study->no_recursion =
        recursion_build(&study->recursion, &study->scene, &study->states, &study->arena);
    return true;
}

static void study_end(struct study *study)
{
    scene_free(&study->scene);
    arena_free(&study->arena);
}

static void put(struct study *study, const char *key, json_t *value, bool exact)
{
    json_object_set_new(study->report, key, value);
    if (!exact)
        json_array_append_new(study->estimated, json_string(key));
}

static void put_none(struct study *study, const char *key, const char *reason)
{
    put(study, key, json_null(), true);
    json_object_set_new(study->why_not, key, json_text(reason));
}

static json_t *names_of(const struct scene *scene, bool of_states)
{
    json_t *names = json_array();
    for (size_t k = 0; k < (of_states ? scene->label_count : scene->map_count); k++) {
        const char *name = of_states ? scene->labels[k] : scene->maps[k].name;
        json_array_append_new(names, *name ? json_text(name) : json_sprintf("%zu", k + 1));
    }
    return names;
}

/* Stenflo's m(i, k): the share of the time that is step k of a hold of map i. */
static void put_holds(struct study *study)
{
    const struct scene *scene = &study->scene;
    json_t *means = json_array(), *steps = json_array();
    for (size_t m = 0; m < scene->map_count; m++) {
        const struct law left = law_residual(&scene->driver.holds[m].law, &study->arena);
        json_t *row = json_array();
        for (size_t k = 0; k < MIN(left.bins, STEPS_LISTED); k++)
            json_array_append_new(row, json_figure(study->states.share[m] * left.mass[k]));
        json_array_append_new(means, json_figure(scene->driver.holds[m].law.mean));
        json_array_append_new(steps, row);
    }
    put(study, "mean_holds", means, true);
    put(study, "hold_steps", steps, true);
    put(study, "stationary_of_jumps", json_figures(study->states.visits, scene->map_count), true);
}

/* Where the driver has no states of its own, a state is the map that was used last. */
static void put_chain(struct study *study)
{
    const struct scene *scene = &study->scene;
    const struct driver *driver = &scene->driver;
    double *shares = ARENA_NEW(&study->arena, double, scene->label_count);
    for (size_t m = 0; driver->kind == DRIVER_INDEPENDENT && m < scene->map_count; m++)
        shares[scene->maps[m].label] += driver->odds[m];
    for (size_t i = 0; !driver->odds && i < study->pilot.count; i++)
        shares[scene->maps[study->pilot.points[i].map].label] += 1 / (double)study->pilot.count;
    put(study, "states", names_of(scene, true), true);
    put(study, "stationary",
        json_figures(driver->odds && driver->kind != DRIVER_INDEPENDENT ? study->states.share
                                                                        : shares,
                     scene->label_count),
        driver->odds != NULL);
    if (driver->odds) {
        put(study, "irreducible", json_boolean(study->states.irreducible), true);
        put(study, "period", json_count(study->states.period), true);
    } else {
        static const char NO_CHAIN[] = "the driver is no Markov chain on finitely many states";
        put_none(study, "irreducible", NO_CHAIN);
        if (driver->period_letters)
            put(study, "period", json_count(driver->period), true);
        else
            put_none(study, "period", NO_CHAIN);
    }
    if (driver->holds)
        put_holds(study);
}

static void put_contraction(struct study *study)
{
    static const char *const OUTCOMES[] = {"converges", "undecided", "diverges"};
    const struct scene *scene = &study->scene;
    double *lipschitz = ARENA_NEW(&study->arena, double, scene->map_count);
    for (size_t m = 0; m < scene->map_count; m++)
        lipschitz[m] = lipschitz_of(scene, m, &study->pilot);
    const bool exact =
        !study->no_recursion && exponent_exact(scene, &study->recursion, &study->pilot.exponent);
    put(study, "maps", names_of(scene, false), true);
    put(study, "lipschitz", json_figures(lipschitz, scene->map_count), scene_is_affine(scene));
    if (isinf(study->pilot.exponent))
        put_none(study, "lyapunov",
                 "it is minus infinity: a map takes every point to the same place");
    else
        put(study, "lyapunov", json_figure(study->pilot.exponent), exact);
    put(study, "burn_in",
        json_count(burn_in_for(study->pilot.exponent, MAX(scene->look.width, scene->look.height) *
                                                          scene->look.supersample)),
        exact);
    const struct verdict verdict =
        verdict_on(scene, &study->states, &study->pilot, lipschitz, &study->arena);
    study->diverges = verdict.outcome == DIVERGES;
    put(study, "outcome", json_string(OUTCOMES[verdict.outcome]), true);
    put(study, "theorem", json_text(verdict.theorem), true);
    put(study, "verdict", json_text(verdict.words), true);
}

static void put_bounds(struct study *study)
{
    static const char *const AXIS_NAMES[] = {"x", "y", "z"};
    const struct scene *scene = &study->scene;
    const struct affine identity = affine_identity(scene->dimension);
    const struct box *gates = study->gates;
    const struct box box = gates ? bounds_of_samples(&study->recursion, gates, &identity)
                                 : pilot_box(&study->pilot, scene, 0, false);
    json_t *bounds = json_object();
    for (unsigned axis = 0; axis < MIN(scene->dimension, AXES); axis++)
        json_object_set_new(bounds, AXIS_NAMES[axis],
                            json_figures((double[]){box.low[axis] + 0.0, box.high[axis] + 0.0}, 2));
    put(study, "bounds", bounds, gates != NULL);
}

static void put_dimension(struct study *study)
{
    double dimension = 0;
    const char *obstacle = study->no_recursion
                               ? study->no_recursion
                               : similarity_dimension(&study->recursion, &dimension);
    if (obstacle)
        put_none(study, "dimension", obstacle);
    else
        put(study, "dimension", json_figure(dimension), true);
    if (!obstacle)
        put(study, "dimension_note",
            json_string(dimension > study->scene.dimension + 1e-9
                            ? "this exceeds the dimension of the space, so the pieces overlap, and "
                              "it is only an upper bound"
                            : "this assumes that the pieces do not overlap; if they do, it is an "
                              "upper bound"),
            true);
}

static void put_box_dimension(struct study *study)
{
    const struct box_dimension counted =
        study->gates ? box_dimension_of_pieces(&study->recursion, study->gates)
                     : box_dimension_of_pilot(&study->scene, &study->pilot);
    if (counted.withheld) {
        put_none(study, "box_dimension", counted.withheld);
        return;
    }
    put(study, "box_dimension", json_figure(counted.value), false);
    put(study, "box_dimension_error", json_figure(counted.error), true);
}

static json_t *keyed_by_powers(const struct moments *moments, const double *values,
                               unsigned dimension)
{
    json_t *object = json_object();
    for (size_t k = 0; k < moments->count; k++) {
        struct text key = {0};
        for (unsigned axis = 0; axis < dimension; axis++)
            text_printf(&key, "%s%u", axis ? "," : "", moments->monomials[k].power[axis]);
        json_object_set_new(object, key.data, json_figure(values[k]));
        text_free(&key);
    }
    return object;
}

static struct moments exact_moments(struct study *study, unsigned order)
{
    const struct affine identity = affine_identity(study->scene.dimension);
    return moments_exact(&study->scene, &study->recursion, order, &identity, study->scene.dimension,
                         false, &study->arena);
}

/*
 * The exact moments need contraction on average. Without it their equations have many solutions,
 * and the measure depends on the start, so the moments are estimated from the pilot.
 */
static struct moments put_moments(struct study *study, unsigned order)
{
    const struct scene *scene = &study->scene;
    const bool exact = !study->no_recursion && study->pilot.exponent < -1e-9;
    const struct moments moments =
        exact ? exact_moments(study, order)
              : moments_estimate(scene, &study->pilot, order, &study->arena);
    json_t *of_states = json_array();
    for (size_t s = 0; s < study->states.count; s++)
        json_array_append_new(
            of_states,
            keyed_by_powers(&moments, moments.of_states + s * moments.count, scene->dimension));
    put(study, "moments", keyed_by_powers(&moments, moments.overall, scene->dimension), exact);
    put(study, "state_moments", of_states, exact);
    if (isnan(moments.overall[moments.count - 1]))
        json_object_set_new(
            study->why_not, "moments",
            json_string("the measure's tail is so heavy that the higher moments do not exist"));
    return moments;
}

/*
 * The exact moments with the parameter set to `value`. False if the scene is then invalid, as when
 * a probability is negative.
 */
static bool moments_at(const struct document *document, struct analysis_options options,
                       double value, double *values)
{
    struct document changed;
    struct study study = {0};
    struct error ignored;
    document_copy(&changed, document);
    bool ok = override_parameter(&changed, options.derivative, decimal_of(value).digits, &ignored);
    if (ok)
        ok = study_begin(&study, &changed, NULL, &ignored);
    ok = ok && !study.no_recursion;
    const struct moments moments = ok ? exact_moments(&study, options.order) : (struct moments){0};
    for (size_t k = 0; k < moments.count; k++)
        values[k] = moments.overall[k];
    study_end(&study);
    document_free(&changed);
    return ok;
}

/*
 * Derivatives by Richardson's extrapolation of finite differences. The first difference is taken
 * between at + reach[0] and at + reach[1], and each later one over half the interval.
 */
static bool differentiate(const struct document *document, struct analysis_options options,
                          double at, const double reach[2], size_t count, double *slopes)
{
    double *table = NEW(double, (HALVINGS + 1) * count), *low = table + HALVINGS * count;
    bool ok = true;
    for (int level = 0; ok && level < HALVINGS; level++) {
        const double below = at + ldexp(reach[0], -level), above = at + ldexp(reach[1], -level);
        double *row = table + (size_t)level * count;
        ok = moments_at(document, options, below, low);
        if (ok)
            ok = moments_at(document, options, above, row);
        for (size_t k = 0; k < count; k++)
            row[k] = (row[k] - low[k]) / (above - below);
    }
    const double ratio = reach[0] == -reach[1] ? 4 : 2;
    for (size_t pass = 1; pass < HALVINGS; pass++)
        for (size_t i = 0; i < (HALVINGS - pass) * count; i++)
            table[i] =
                table[i + count] + (table[i + count] - table[i]) / (pow(ratio, (double)pass) - 1);
    for (size_t k = 0; k < count; k++)
        slopes[k] = table[k];
    free(table);
    return ok;
}

static void put_derivatives(struct study *study, const struct document *document,
                            struct analysis_options options, double at,
                            const struct moments *moments)
{
    const double step = 4e-3 * fmax(fabs(at), 0.25),
                 reaches[][2] = {{-step, step}, {0, step / 8}, {-step / 8, 0}};
    double *slopes = ARENA_NEW(&study->arena, double, moments->count);
    for (size_t k = 0; moments->exact && k < COUNT_OF(reaches); k++) {
        if (differentiate(document, options, at, reaches[k], moments->count, slopes)) {
            put(study, "derivatives", keyed_by_powers(moments, slopes, study->scene.dimension),
                false);
            return;
        }
    }
    put_none(study, "derivatives",
             moments->exact
                 ? "the scene is invalid on both sides of this value"
                 : "the moments are only estimated, and their noise would drown a difference");
}

/* Nothing exact is known of a measure that the escape has changed. */
static void find_gates(struct study *study)
{
    if (study->no_recursion)
        return;
    const struct box *gates = bounds_of_gates(&study->recursion, &study->arena);
    study->no_recursion = escape_obstacle(&study->scene, &study->recursion, gates, &study->pilot);
    study->gates = study->no_recursion ? NULL : gates;
}

static void put_measure(struct study *study, const struct document *document,
                        struct analysis_options options, double at)
{
    static const char *const KEYS[] = {"bounds", "dimension", "box_dimension", "moments",
                                       "derivatives"};
    if (study->diverges) {
        for (size_t k = 0; k < COUNT_OF(KEYS) - !options.derivative; k++)
            put_none(study, KEYS[k], "the walkers diverge");
        return;
    }
    find_gates(study);
    put_bounds(study);
    put_dimension(study);
    put_box_dimension(study);
    const struct moments moments = put_moments(study, options.order);
    if (options.derivative)
        put_derivatives(study, document, options, at, &moments);
}

bool analyze(const struct document *document, struct analysis_options options, json_t **report,
             struct error *error)
{
    struct study study;
    double at = 0;
    struct warnings warnings = {0};
    bool ok = study_begin(&study, document, &warnings, error);
    warnings_say(&warnings);
    warnings_free(&warnings);
    if (ok && options.derivative)
        ok = scene_parameter(document, options.derivative, &at, error);
    if (ok) {
        const struct scene *scene = &study.scene;
        study.pilot = pilot_run(scene, &study.states,
                                scene_is_affine(scene) ? AFFINE_PILOT : CURVED_PILOT, &study.arena);
        study.why_not = json_object();
        study.estimated = json_array();
        *report = study.report = json_pack(
            "{s:o, s:s, s:i}", "name", json_text(*scene->name ? scene->name : scene->origin),
            "driver", DRIVER_NAMES[scene->driver.kind], "space", scene->dimension);
        put_contraction(&study);
        put_chain(&study);
        put_measure(&study, document, options, at);
        json_object_set_new(study.report, "estimated", study.estimated);
        json_object_set_new(study.report, "why_not", study.why_not);
    }
    study_end(&study);
    return ok;
}
