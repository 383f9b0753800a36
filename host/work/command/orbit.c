#include "work/command/orbit.h"

#include <math.h>
#include <stdlib.h>

#include "engine/samplers/exposure.h"
#include "work/analysis/result.h"
#include "work/command/report.h"

enum { USUAL_STEPS = 1000, MOST_STEPS_IN_JSON = 10000000 };

json_t *orbit_columns(const struct walker *walker, struct arena *arena)
{
    const struct scene *scene = walker->scene;
    json_t *columns = json_pack("[ss]", "step", "map");
    for (size_t v = 0; v < walker->particle_count; v++)
        for (unsigned axis = 0; axis < scene->dimension; axis++)
            json_array_append_new(
                columns, json_text(driver_has_vertices(&scene->driver)
                                       ? arena_format(arena, "%s.%c", scene->labels[v], 'x' + axis)
                                       : arena_format(arena, "%c", 'x' + axis)));
    return columns;
}

static json_t *rows_of(struct walker *walker, uint64_t steps)
{
    json_t *rows = json_array();
    while (walker->step < steps && !caller_cancels()) {
        walker_step(walker);
        json_t *row = json_pack("[oo]", json_count(walker->step), json_count(walker->letter));
        for (size_t v = 0; v < walker->particle_count; v++)
            for (unsigned axis = 0; axis < walker->scene->dimension; axis++)
                json_array_append_new(row, json_figure(walker->particles[v].point.at[axis]));
        json_array_append_new(rows, row);
    }
    return rows;
}

/* A disc with a soft rim. Dots that overlap get no brighter. */
static void stamp(struct field *field, struct point centre, double radius)
{
    const double x = centre.at[0], y = centre.at[1];
    if (!(x > -radius && x < field->width + radius && y > -radius && y < field->height + radius))
        return;
    for (size_t row = (size_t)fmax(y - radius - 1, 0);
         row < (size_t)fmin(y + radius + 2, field->height); row++) {
        for (size_t column = (size_t)fmax(x - radius - 1, 0);
             column < (size_t)fmin(x + radius + 2, field->width); column++) {
            const double cover =
                CLAMP(radius + 0.5 - hypot((double)column + 0.5 - x, (double)row + 0.5 - y), 0, 1);
            field->mass[row * field->width + column] =
                fmax(field->mass[row * field->width + column], cover * cover);
        }
    }
}

static bool draw_dots(const struct arguments *arguments, const struct recipe *recipe,
                      struct walker *walker, uint64_t steps, json_t **report, struct error *error)
{
    const struct scene *scene = &recipe->scene;
    const struct targets targets = argument_targets(arguments);
    double radius = fmax(scene->look.width / 400.0, 1), lit = 0;
    struct survey survey;
    if (!argument_number(arguments, "dot", 0.1, 1000, &radius, error))
        return false;
    if (!targets_check(&targets, scene, error))
        return false;
    if (!survey_make(&survey, scene, arguments->arena, error))
        return false;
    const struct canvas canvas = canvas_of_look(&survey.view, scene->shown, &scene->look, 1);
    const struct affine to_cells = canvas_map(&canvas);
    if ((uint64_t)canvas.width * canvas.height > 4 * (uint64_t)MOST_FIELD_CELLS)
        return fail(error, STATUS_INPUT, "a picture of dots has at most %d pixels; lower --size",
                    4 * MOST_FIELD_CELLS);
    struct field field =
        field_like(&(struct field){NULL, canvas.width, canvas.height, canvas_cell_side(&canvas)});
    struct random random = {.key = scene->seed, .name = 1};
    while (walker->step < steps && !caller_cancels()) {
        walker_step(walker);
        for (size_t v = 0; v < walker->particle_count; v++) {
            struct point seen = walker->particles[v].point;
            camera_apply(scene, &seen, 1, &random);
            stamp(&field, affine_apply(&to_cells, seen), radius);
        }
    }
    for (size_t i = 0; i < field_cells(&field); i++)
        lit += field.mass[i];
    const bool ok = caller_cancels() ? fail_cancelled(error)
                                     : result_write(&field, &canvas, &scene->look,
                                                    exposure_of_set(lit, field.cell),
                                                    recipe->yaml.data, &targets, error);
    if (ok)
        *report =
            json_pack("{s:o, s:o}", "steps", json_count(steps), "view", view_to_json(&canvas));
    free(field.mass);
    return ok;
}

static bool list_points(const struct arguments *arguments, const struct orbit *orbit,
                        json_t **report, struct error *error)
{
    if (orbit->steps > MOST_STEPS_IN_JSON)
        return fail(error, STATUS_INPUT, "--json takes at most %d steps; CSV takes any number",
                    MOST_STEPS_IN_JSON);
    json_t *rows = rows_of(orbit->walker, orbit->steps);
    if (caller_cancels()) {
        json_decref(rows);
        return fail_cancelled(error);
    }
    *report = json_pack("{s:o, s:o}", "columns", orbit_columns(orbit->walker, arguments->arena),
                        "rows", rows);
    return true;
}

bool orbit_open(struct orbit *orbit, const struct arguments *arguments, struct error *error)
{
    *orbit = (struct orbit){.walker = ARENA_NEW(arguments->arena, struct walker, 1),
                            .steps = USUAL_STEPS};
    if (!arguments_recipe(arguments, arguments->operands.items[0], &orbit->recipe, error))
        return false;
    if (!argument_whole(arguments, "steps", 0, UINT64_C(1) << 50, &orbit->steps, error))
        return false;
    orbit->states = states_study(&orbit->recipe.scene, arguments->arena);
    walker_start(orbit->walker, &orbit->recipe.scene, &orbit->states, 0);
    return true;
}

void orbit_close(struct orbit *orbit)
{
    if (orbit->walker->bad)
        warn("%s: %llu points %s, and the walker was put back at its start",
             orbit->recipe.scene.origin, (unsigned long long)orbit->walker->bad,
             scene_fate_of_bad_points(&orbit->recipe.scene));
    recipe_free(&orbit->recipe);
}

bool command_orbit(const struct arguments *arguments, const struct resources *resources,
                   json_t **report, struct error *error)
{
    struct orbit orbit;
    bool ok = orbit_open(&orbit, arguments, error);
    (void)resources;
    if (ok && argument(arguments, "output"))
        ok = draw_dots(arguments, &orbit.recipe, orbit.walker, orbit.steps, report, error);
    else if (ok)
        ok = list_points(arguments, &orbit, report, error);
    orbit_close(&orbit);
    return ok;
}
