/* A map's `variations`: those before, the sum of the plain ones, and those after. */

#include "read/reader.h"
#include "scene/variations.h"

/* The formulas have names of their own, apart from the scene's parameters. */
struct blend {
    struct reader *reader;
    struct formula *formula;
    struct expr_scope scope;
};

static struct expr_value evaluate(struct blend *blend, const struct node *node, const char *source)
{
    struct expr_value value = {EXPR_ZERO, EXPR_ZERO};
    struct error cause;
    if (!expr_parse(&blend->formula->graph, &blend->scope, source, &value, &cause))
        reject(blend->reader, node, "this map has too many variations");
    return value;
}

/* `linear: 0.5`, or `julian: {w: 0.5, power: 3}`. Returns the weight. */
static expr_ref bind_parameters(struct blend *blend, const struct node *node,
                                const struct variation *variation)
{
    static const char *const LETTERS[MOST_VARIATION_PARAMETERS] = {"a", "b", "c",  "d",
                                                                   "e", "f", "p7", "p8"};
    struct variation_parameter parameters[MOST_VARIATION_PARAMETERS];
    const char *keys[MOST_VARIATION_PARAMETERS + 2] = {"w"};
    const size_t count = variation_parameters(variation, parameters);
    for (size_t i = 0; i < count; i++) {
        const struct node *given = node_find(node, keys[i + 1] = parameters[i].name);
        expr_bind_real(&blend->scope, LETTERS[i],
                       given ? formula_read_real(blend->formula, blend->reader, given)
                             : expr_number(&blend->formula->graph, parameters[i].usual));
    }
    if (node->kind != NODE_SCALAR)
        expect_keys(blend->reader, node, node->key, keys);
    const struct node *given = node->kind == NODE_SCALAR ? node : node_find(node, "w");
    const expr_ref weight = given ? formula_read_real(blend->formula, blend->reader, given)
                                  : expr_number(&blend->formula->graph, 1);
    expr_bind_real(&blend->scope, "w", weight);
    return weight;
}

static struct expr_value contribution(struct blend *blend, const struct node *node,
                                      const struct variation *variation)
{
    static const char *const DRAWS[] = {"u", "v", "xi", "g1", "g2", "g3", "g4"};
    struct expr_graph *graph = &blend->formula->graph;
    const size_t shared_names = blend->scope.bindings.count;
    for (size_t i = 0; i < COUNT_OF(DRAWS); i++)
        expr_bind_real(&blend->scope, DRAWS[i], expr_uniform(graph));
    evaluate(blend, node, VARIATION_DRAW_NAMES);
    const expr_ref weight = bind_parameters(blend, node, variation);
    struct expr_value value = evaluate(blend, node, variation->formula);
    blend->scope.bindings.count = shared_names;
    if (variation->use == WEIGHT_SCALES || variation->use == BLUR_SCALED) {
        value.re = expr_multiply(graph, weight, value.re);
        value.im = expr_multiply(graph, weight, value.im);
    }
    return value;
}

static void move_to(struct blend *blend, const struct node *node, struct expr_value point)
{
    expr_bind(&blend->scope, "z", point);
    evaluate(blend, node, VARIATION_POINT_NAMES);
}

/* Applies the variations of one stage. With none at all, the point passes as it is. */
static struct expr_value apply_stage(struct blend *blend, const struct node *list,
                                     enum variation_stage wanted, struct expr_value point)
{
    struct expr_graph *graph = &blend->formula->graph;
    bool first = true;
    for (const struct node *node = list->first; node && !blend->reader->failed; node = node->next) {
        enum variation_stage stage;
        const struct variation *variation = variation_find(node->key, &stage);
        if (stage != wanted)
            continue;
        if (first || stage != STAGE_PLAIN)
            move_to(blend, node, point);
        const struct expr_value part = contribution(blend, node, variation);
        const bool adds = stage == STAGE_PLAIN ? !first : variation->use >= BLUR_SCALED;
        point.re = adds ? expr_add(graph, point.re, part.re) : part.re;
        point.im = adds ? expr_add(graph, point.im, part.im) : part.im;
        first = false;
    }
    return point;
}

static void check_names(struct reader *reader, const struct node *list)
{
    if (list->kind != NODE_MAPPING)
        reject(reader, list,
               "variations must be a mapping, like {linear: 0.5, julian: {w: 0.5, power: 3}}");
    for (const struct node *node = list->first; node && !reader->failed; node = node->next) {
        enum variation_stage stage;
        if (variation_find(node->key, &stage))
            continue;
        struct speller speller = {.word = node->key};
        for (const struct variation *variation = VARIATIONS; variation->name; variation++)
            speller_offer(&speller, variation->name);
        reject(reader, node, "there is no variation '%s'%s", node->key, speller_hint(&speller));
    }
}

void read_variations(struct reader *reader, struct formula *formula, const struct node *variations,
                     const expr_ref coefficients[2][3], expr_ref point[2])
{
    static const char *const NAMES[2][3] = {{"A", "C", "E"}, {"B", "D", "F"}};
    struct blend blend = {.reader = reader, .formula = formula};
    check_names(reader, variations);
    for (int i = 0; i < 6; i++)
        expr_bind_real(&blend.scope, NAMES[i / 3][i % 3], coefficients[i / 3][i % 3]);
    struct expr_value value = {point[0], point[1]};
    for (enum variation_stage stage = STAGE_PRE; stage <= STAGE_POST; stage++)
        value = apply_stage(&blend, variations, stage, value);
    point[0] = value.re;
    point[1] = value.im;
    expr_scope_free(&blend.scope);
}
