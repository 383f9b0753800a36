/* The drivers that choose by probabilities. read_graph.c and read_word.c have the others. */
#include <math.h>

#include "readers/scene/reader.h"

/* Without a floor the fern's stem, which has no area, would never be drawn. */
#define LEAST_SHARE_BY_AREA 0.04

static void read_law(struct reader *reader, const struct node *weight, const char *variable,
                     uint32_t last, struct law *law)
{
    struct formula formula;
    struct error cause;
    formula_begin(&formula, reader);
    expr_bind_real(&formula.scope, variable, expr_input(&formula.graph, INPUT_INDEX));
    const expr_ref value =
        weight ? formula_read_real(&formula, reader, weight) : expr_number(&formula.graph, 1);
    const struct program program = formula_extract(&formula, reader, &value, 1);
    if (!reader->failed && !law_from_program(law, &program, last, reader->arena, &cause))
        reject_for(reader, weight, &cause);
    if (reader->failed)
        return;
    if (!isfinite(law->lost))
        reject(reader, weight, "these weights have no finite sum; they must fall faster than 1/%s",
               variable);
    else if (law->lost > 1e-6)
        warnings_add(
            reader->warnings,
            "%s:%u: a share of about %.2g of the weight lies beyond %s = 2^31, and is not drawn",
            reader->scene->origin, weight ? weight->line : 0, law->lost / (1 + law->lost),
            variable);
}

static void read_member_laws(struct reader *reader)
{
    for (size_t m = 0; m < reader->scene->map_count; m++) {
        struct map *map = &reader->scene->maps[m];
        const struct node *weight = node_find(reader->map_nodes[m], "weight");
        if (map->members == LAW_LAST && !weight)
            reject(reader, reader->map_nodes[m],
                   "an infinite family needs a 'weight' with a finite sum, such as 1/i^2");
        if (map->members > 1)
            read_law(reader, weight, "i", map->members, &map->member_law);
    }
}

static double area_of(const struct scene *scene, const struct map *map)
{
    return map->is_affine ? fabs(affine_determinant(&map->affine, scene->dimension)) : 1;
}

static void weigh_by_area(const struct scene *scene, double *odds)
{
    double total = 0;
    for (size_t m = 0; m < scene->map_count; m++)
        total += area_of(scene, &scene->maps[m]);
    const double least = total > 0 ? LEAST_SHARE_BY_AREA * total / (double)scene->map_count : 1;
    for (size_t m = 0; m < scene->map_count; m++)
        odds[m] = fmax(area_of(scene, &scene->maps[m]), least);
}

/*
 * Gives each entry its `p`. A family that is written out as separate maps shares its `p` among them
 * by weight.
 */
static void weigh_entries(struct reader *reader, double *odds)
{
    const size_t count = reader->scene->map_count;
    for (size_t m = 0, end = 0; m < count && !reader->failed; m = end) {
        const struct node *node = reader->map_nodes[m];
        while (end < count && reader->map_nodes[end] == node)
            end++;
        const bool family = node_find(node, "count") || node_find(node, "random");
        const struct node *p =
            family ? node_find(node, "p")
                   : require(reader, node, "p", "where another map has odds, this one too");
        const double chance = read_chance(reader, p, 1);
        struct law shares = {.mass = (double[]){1}, .bins = 1};
        if (end - m > 1)
            read_law(reader, node_find(node, "weight"), "i", (uint32_t)(end - m), &shares);
        for (size_t k = 0; k < shares.bins && !reader->failed; k++)
            odds[m + k] = chance * shares.mass[k];
    }
}

static void read_independent(struct reader *reader)
{
    struct scene *scene = reader->scene;
    double *odds = ARENA_NEW(reader->arena, double, scene->map_count), total = 0;
    bool given = false, weighted = false;
    for (size_t m = 0; m < scene->map_count; m++) {
        given = given || node_find(reader->map_nodes[m], "p");
        weighted = weighted || node_find(reader->map_nodes[m], "weight");
    }
    if (given || (weighted && scene->label_count == 1))
        weigh_entries(reader, odds);
    else if (weighted)
        reject(reader, reader->map_nodes[0],
               "beside a family with weights, each other map needs its 'p'");
    else
        weigh_by_area(scene, odds);
    for (size_t m = 0; m < scene->map_count; m++)
        total += odds[m];
    if (!(total > 0 && isfinite(total)))
        reject(reader, reader->map_nodes[0], "the maps' p sum to %g; at least one must be positive",
               total);
    for (size_t m = 0; m < scene->map_count; m++)
        odds[m] /= total;
    scene->driver.odds = odds;
}

static void read_adaptive(struct reader *reader, const struct node *node)
{
    struct scene *scene = reader->scene;
    const double even = 1.0 / (double)scene->map_count;
    scene->driver.floor = read_between(reader, node_find(node, "floor"), 1e-3 * even, 0, even);
    for (size_t m = 0; m < scene->map_count; m++) {
        struct formula formula;
        expr_ref point[AXES];
        formula_begin(&formula, reader);
        formula_bind_inputs(&formula, scene->dimension, point);
        expr_bind_real(&formula.scope, "n", expr_input(&formula.graph, INPUT_STEP));
        expr_bind_real(&formula.scope, "prev", expr_input(&formula.graph, INPUT_PREVIOUS));
        const expr_ref odds = formula_read_real(
            &formula, reader,
            require(reader, reader->map_nodes[m], "p", "under the adaptive driver each map"));
        scene->maps[m].odds = formula_extract(&formula, reader, &odds, 1);
    }
}

static void read_transition(struct reader *reader, const struct node *node)
{
    struct scene *scene = reader->scene;
    const size_t count = scene->map_count;
    const struct node *matrix = require(reader, node, "transition", "this driver");
    if (count > MOST_STATES)
        reject(reader, node, "a chain has at most %d states, and there are %zu maps", MOST_STATES,
               count);
    if (!expect_list(reader, matrix, "transition, with a row for each map,", count))
        return;
    double *odds = ARENA_NEW(reader->arena, double, (count * count));
    scene->driver.odds = odds;
    scene->driver.state_count = count;
    unsigned state = 0;
    for (const struct node *row = matrix->first; row; row = row->next, state++) {
        const char *what = arena_format(reader->arena, "row %u of transition", state + 1);
        if (!expect_list(reader, row, what, count))
            return;
        for (const struct node *entry = row->first; entry; entry = entry->next)
            *odds++ = read_chance(reader, entry, 0);
        normalise(reader, row, what, odds - count, count);
        scene->maps[state].to = state;
    }
}

static void read_pmf(struct reader *reader, const struct node *pmf, struct law *law)
{
    if (!expect_list(reader, pmf, "pmf", 0))
        return;
    double *chances = ARENA_NEW(reader->arena, double, pmf->count), *next = chances;
    for (const struct node *entry = pmf->first; entry; entry = entry->next)
        *next++ = read_chance(reader, entry, 0);
    normalise(reader, pmf, "the pmf of a hold", chances, pmf->count);
    struct error cause;
    if (!reader->failed && !law_from_weights(law, chances, pmf->count, reader->arena, &cause))
        reject_for(reader, pmf, &cause);
}

static void read_hold(struct reader *reader, const struct node *node, struct hold *hold)
{
    if (expect_keys(reader, node, "a hold", WORDS("pmf", "geometric", "weight")) &&
        node->count != 1)
        reject(reader, node, "a hold has exactly one of pmf, geometric and weight");
    if (reader->failed)
        return;
    if (node_find(node, "pmf")) {
        read_pmf(reader, node->first, &hold->law);
    } else if (node_find(node, "geometric")) {
        hold->form = HOLD_GEOMETRIC;
        hold->stay = read_chance(reader, node->first, 0);
        if (hold->stay > 1 - 1e-7)
            reject(reader, node,
                   "a geometric hold's chance of staying must be below 1 - 1e-7, or it has no mean "
                   "to speak of");
        else
            law_geometric(&hold->law, hold->stay, reader->arena);
    } else {
        hold->form = HOLD_WEIGHTED;
        read_law(reader, node->first, "k", LAW_LAST, &hold->law);
        if (!isfinite(hold->law.lost_mean))
            reject(reader, node,
                   "this hold has no finite mean, so there is no stationary law; its weight must "
                   "fall faster than 1/k^2");
    }
}

static void read_holds(struct reader *reader, const struct node *node)
{
    const struct node *list = require(reader, node, "hold", "the semi-markov driver");
    if (!expect_list(reader, list, "hold, with a law for each map,", reader->scene->map_count))
        return;
    struct hold *holds = ARENA_NEW(reader->arena, struct hold, list->count);
    reader->scene->driver.holds = holds;
    for (const struct node *hold = list->first; hold; hold = hold->next)
        read_hold(reader, hold, holds++);
}

static void read_chain(struct reader *reader, const struct node *node)
{
    struct driver *driver = &reader->scene->driver;
    driver->first =
        read_whole(reader, node_find(node, "first"), 1, 1, scene_letter_count(reader->scene));
    struct formula formula;
    formula_begin(&formula, reader);
    expr_bind_real(&formula.scope, "i", expr_input(&formula.graph, INPUT_INDEX));
    expr_bind_real(&formula.scope, "u", expr_uniform(&formula.graph));
    const expr_ref next =
        formula_read_real(&formula, reader, require(reader, node, "next", "the chain driver"));
    driver->next = formula_extract(&formula, reader, &next, 1);
}

/* Rejects the keys of a map that this driver does not use, which would otherwise be ignored. */
static void check_map_keys(struct reader *reader, enum driver_kind kind)
{
    const struct scene *scene = reader->scene;
    const struct driver_traits *traits = driver_traits(&scene->driver);
    const bool edges = traits->states == STATES_ARE_NAMED,
               letters = traits->choice == CHOICE_OF_LETTERS;
    const bool takes_p = !letters && traits->states != STATES_ARE_MAPS;
    bool ignored = false;
    for (size_t m = 0; m < scene->map_count; m++) {
        const struct node *node = reader->map_nodes[m];
        if (!edges && (node_find(node, "from") || node_find(node, "to")))
            reject(reader, node,
                   "'from' and 'to' need the driver {type: recurrent} or {type: graph}");
        if (letters && scene->maps[m].members == LAW_LAST && m + 1 < scene->map_count)
            reject(reader, node,
                   "this driver numbers the maps in a row, so an infinite family must come last");
        ignored =
            ignored || (!takes_p && node_find(node, "p")) || (letters && node_find(node, "weight"));
    }
    if (ignored)
        warnings_add(reader->warnings, "%s: the %s driver takes no notice of the maps' own odds",
                     scene->origin, DRIVER_NAMES[kind]);
}

void read_driver(struct reader *reader, const struct node *node)
{
    static const char *const KEYS[][5] = {
        [DRIVER_INDEPENDENT] = {"type"},
        [DRIVER_ADAPTIVE] = {"type", "floor"},
        [DRIVER_MARKOV] = {"type", "transition"},
        [DRIVER_SEMI_MARKOV] = {"type", "transition", "hold"},
        [DRIVER_RECURRENT] = {"type"},
        [DRIVER_GRAPH] = {"type", "update", "q", "joint"},
        [DRIVER_CHAIN] = {"type", "first", "next"},
        [DRIVER_CHAMPERNOWNE] = {"type"},
        [DRIVER_DE_BRUIJN] = {"type", "order", "alphabet"},
        [DRIVER_WORD] = {"type", "symbols"},
    };
    const enum driver_kind kind = reader->scene->driver.kind;
    reader->scene->driver.state_count = 1;
    expect_keys(reader, node, arena_format(reader->arena, "the %s driver", DRIVER_NAMES[kind]),
                KEYS[kind]);
    check_map_keys(reader, kind);
    if (!driver_chooses(&reader->scene->driver, CHOICE_OF_LETTERS))
        read_member_laws(reader);
    if (reader->failed)
        return;
    switch (kind) {
    case DRIVER_INDEPENDENT:
        read_independent(reader);
        break;
    case DRIVER_ADAPTIVE:
        read_adaptive(reader, node);
        break;
    case DRIVER_MARKOV:
        read_transition(reader, node);
        break;
    case DRIVER_SEMI_MARKOV:
        read_transition(reader, node);
        read_holds(reader, node);
        break;
    case DRIVER_RECURRENT:
    case DRIVER_GRAPH:
        read_graph(reader, node);
        break;
    case DRIVER_CHAIN:
        read_chain(reader, node);
        break;
    case DRIVER_CHAMPERNOWNE:
    case DRIVER_DE_BRUIJN:
    case DRIVER_WORD:
        read_word(reader, node);
        break;
    }
}
