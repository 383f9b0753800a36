#include "readers/scene/step.h"

#include <math.h>
#include <string.h>

/* The top of a `color_range` is kept a little below its end, which belongs to the next one. */
#define RANGE_TOP (1 - 0x1p-12)

struct step step_none(struct formula *formula, unsigned dimension)
{
    struct step step = {.dimension = dimension,
                        .results[RESULT_KEEP] = expr_number(&formula->graph, 1)};
    formula_bind_inputs(formula, dimension, step.results);
    for (unsigned k = INPUT_MEMORY; k < MOST_RESULTS; k++)
        step.results[k] = expr_input(&formula->graph, k);
    return step;
}

static expr_ref color_after(struct expr_graph *graph, const struct step *step, expr_ref color)
{
    const expr_ref kept = expr_multiply(graph, step->results[RESULT_KEEP], color);
    return expr_add(graph, kept, step->results[RESULT_ADD]);
}

expr_ref step_color(struct formula *formula, const struct step *step)
{
    return color_after(&formula->graph, step, expr_input(&formula->graph, INPUT_COLOR));
}

static expr_ref at_most(struct expr_graph *graph, expr_ref value, double top)
{
    const expr_ref positive = expr_apply(graph, OP_MAX, value, EXPR_ZERO, EXPR_ZERO);
    return expr_apply(graph, OP_MIN, positive, expr_number(graph, top), EXPR_ZERO);
}

static expr_ref rescaled(struct expr_graph *graph, expr_ref value, double factor, double shift)
{
    const expr_ref scaled = expr_multiply(graph, value, expr_number(graph, factor));
    return expr_add(graph, scaled, expr_number(graph, shift));
}

/* Binds the name `color` to the walker's colour, unless the scene has a parameter so named. */
static void take_color(struct reader *reader, struct formula *formula, struct step *step,
                       expr_ref color)
{
    struct expr_graph *graph = &formula->graph;
    const struct node *range = node_find(step->map, "color_range");
    if (range && expect_list(reader, range, "color_range", 2)) {
        const double low = step->range[0] = read_between(reader, range->first, 0, 0, 1);
        const double high = step->range[1] = read_between(reader, range->last, 1, low + 1e-6, 1);
        color = at_most(graph, rescaled(graph, color, 1 / (high - low), -low / (high - low)), 1);
    }
    step->color_before = color;
    for (size_t k = 0; k < reader->parameters.count; k++)
        if (strcmp(reader->parameters.items[k].name, "color") == 0)
            return;
    expr_bind_real(&formula->scope, "color", color);
}

struct step step_read_motion(struct reader *reader, struct formula *formula, const struct node *map,
                             const struct step *before)
{
    struct expr_graph *graph = &formula->graph;
    struct step step = {.map = map, .range = {0, 1}, .color_given = expr_input(graph, INPUT_COLOR)};
    struct motion motion = {before ? before->results : NULL, .state.color = step.color_given};
    take_color(reader, formula, &step,
               before ? step_color(formula, before) : expr_input(graph, INPUT_COLOR));
    for (unsigned k = 0; k < MOST_MEMORY; k++)
        motion.state.memory[k] =
            before ? before->results[INPUT_MEMORY + k] : expr_input(graph, INPUT_MEMORY + k);
    read_motion(reader, formula, map, &motion);
    step.dimension = motion.dimension;
    step.color_left = motion.state.color;
    memcpy(step.results, motion.image, sizeof motion.image);
    memcpy(step.results + INPUT_MEMORY, motion.state.memory, sizeof motion.state.memory);
    return step;
}

/*
 * Variations see the colour coordinate after the map's usual colour step. That step is read after
 * them, so they were given a placeholder, which is now replaced. `direct_color` is the share of
 * their change to the colour that counts.
 */
static void give_color_to_variations(struct reader *reader, struct formula *formula,
                                     struct step *step)
{
    struct expr_graph *graph = &formula->graph;
    const double share = read_number(reader, node_find(step->map, "direct_color"), 1);
    const bool ranged = step->range[0] > 0 || step->range[1] < 1;
    const bool direct = share != 0 && step->color_left != step->color_given;
    expr_ref color = color_after(graph, step, step->color_before);
    if (direct) {
        const expr_ref change = expr_subtract(graph, step->color_left, step->color_given);
        const expr_ref part = expr_multiply(graph, expr_number(graph, share), change);
        step->results[RESULT_ADD] =
            share == 1 ? step->color_left : expr_add(graph, step->color_given, part);
    }
    expr_substitute(graph, step->color_given, color, step->results, MOST_RESULTS);
    if (!direct && !ranged)
        return;
    color = direct ? step->results[RESULT_ADD] : color;
    step->results[RESULT_KEEP] = EXPR_ZERO;
    step->results[RESULT_ADD] = ranged ? rescaled(graph, at_most(graph, color, RANGE_TOP),
                                                  step->range[1] - step->range[0], step->range[0])
                                       : color;
}

/* For a `color` like "#2f5d1e", read_look puts that colour at the map's `place` in the palette. */
void step_read_color(struct reader *reader, struct formula *formula, struct step *step,
                     expr_ref place, double speed)
{
    struct expr_graph *graph = &formula->graph;
    const struct node *color = node_find(step->map, "color");
    struct color own;
    const bool painted = color && color_parse(color->text, &own);
    if (color && !painted && color->text[0] == '#')
        reject(reader, color, "'%s' is no colour; write it like \"#2f5d1e\"", color->text);
    const expr_ref target = color && !painted ? formula_read_real(formula, reader, color) : place;
    speed = read_number(reader, node_find(step->map, "color_speed"), painted ? 1 : speed);
    step->results[RESULT_KEEP] = expr_number(graph, 1 - speed);
    step->results[RESULT_ADD] = expr_multiply(graph, expr_number(graph, speed), target);
    give_color_to_variations(reader, formula, step);
}

bool step_moves_affinely(const struct formula *formula, const struct step *step,
                         struct affine *affine)
{
    struct arena scratch = {0};
    struct affine unused;
    expr_ref results[USUAL_RESULTS] = {0};
    memcpy(results, step->results, AXES * sizeof *results);
    const struct program motion =
        program_extract(&formula->graph, results, USUAL_RESULTS, &scratch);
    const bool is_affine =
        program_is_affine(&motion, affine ? affine : &unused, &(struct tinting){0});
    arena_free(&scratch);
    return is_affine;
}

unsigned reader_take_memory(struct reader *reader, const struct node *cause)
{
    const unsigned place = rules_take_memory(&reader->variation_rules);
    if (place >= MOST_MEMORY)
        reject(reader, cause, "too many numbers are kept between steps; a walker has room for %d",
               MOST_MEMORY);
    return INPUT_MEMORY + MIN(place, MOST_MEMORY - 1);
}

/* A program needs results only up to the last place in the walker's memory that it changes. */
static unsigned count_results(const struct expr_graph *graph, const struct step *step)
{
    for (unsigned k = MOST_RESULTS; k-- > INPUT_MEMORY;)
        if (!expr_is_input(graph, step->results[k], k))
            return k + 1;
    return USUAL_RESULTS;
}

void step_finish(struct reader *reader, struct formula *formula, const struct step *step,
                 struct map *map)
{
    const struct point origin = {{0}};
    map->program =
        formula_extract(formula, reader, step->results, count_results(&formula->graph, step));
    map->is_affine = program_is_affine(&map->program, &map->affine, &map->tinting);
    if (map->is_affine && !isfinite(affine_norm(&map->affine) +
                                    point_distance(affine_apply(&map->affine, origin), origin)))
        reject(reader, step->map,
               "this map is not finite; is there a division by zero, or a huge number?");
    reader->scene->memory = reader->variation_rules.memory_used;
    if (reader->scene->memory && driver_has_vertices(&reader->scene->driver))
        reject(reader, step->map,
               "a variation that keeps numbers between steps cannot have the graph driver, and nor "
               "can paint, adjust or revive");
}
