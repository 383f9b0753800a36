#include "model/variation/depth.h"

#include <stdlib.h>
#include <string.h>

/* What is known of a node. */
struct finding {
    bool follows_depth;  /* it depends on the depth */
    bool zero;           /* it is always 0 */
    bool zero_when_flat; /* it is 0 wherever the depth is */
};

struct given {
    struct expr_graph *graph;
    const double *next;
    expr_ref weight;
};

static expr_ref next_value(void *context, const char *name, double usual)
{
    struct given *given = context;
    (void)usual;
    return strcmp(name, "w") == 0 ? given->weight : expr_number(given->graph, *given->next++);
}

static bool gives_zero(enum expr_op op, bool a, bool b, bool c)
{
    switch (op) {
    case OP_MULTIPLY:
        return a || b;
    case OP_ADD:
    case OP_SUBTRACT:
        return a && b;
    case OP_IF:
        return b && c;
    case OP_NEGATE:
    case OP_DIVIDE:
    case OP_POWER:
    case OP_ABS:
    case OP_SQRT:
    case OP_SIN:
        return a;
    default:
        return false;
    }
}

static struct finding *study(const struct expr_graph *graph)
{
    struct finding *found = NEW(struct finding, graph->nodes.count);
    for (size_t i = 0; i < graph->nodes.count; i++) {
        const struct expr_node *node = &graph->nodes.items[i];
        const struct finding a = found[node->argument[0]], b = found[node->argument[1]],
                             c = found[node->argument[2]];
        const bool is_depth = node->op == OP_INPUT && node->which == INPUT_Z;
        const bool zero = node->op == OP_NUMBER ? node->number == 0
                                                : gives_zero(node->op, a.zero, b.zero, c.zero);
        found[i] = (struct finding){
            .follows_depth =
                !zero && (is_depth || a.follows_depth || b.follows_depth || c.follows_depth),
            .zero = zero,
            .zero_when_flat =
                zero || is_depth ||
                gives_zero(node->op, a.zero_when_flat, b.zero_when_flat, c.zero_when_flat)};
    }
    return found;
}

static struct blend_state any_state(struct expr_graph *graph)
{
    const expr_ref any = expr_input(graph, INPUT_X);
    struct blend_state state = {{any, any}, expr_input(graph, INPUT_Z), any};
    for (unsigned k = 0; k < MOST_MEMORY; k++)
        state.memory[k] = expr_input(graph, INPUT_MEMORY + k);
    return state;
}

static struct blend_state state_after(struct blend_state state, struct variation_use use,
                                      struct variation_rules rules, struct given given)
{
    const expr_ref any = state.color;
    struct blend blend = {given.graph, &rules, &state, .in_space = true};
    struct error ignored;
    blend_begin(&blend, (const expr_ref[2][3]){{any, any, any}, {any, any, any}});
    blend_apply(&blend, use, next_value, &given, &ignored);
    blend_end(&blend);
    return state;
}

/* A plain variation is tried before the sum, where it leaves the point alone if it adds nothing. */
bool variation_acts_at_weight_0(struct variation_use use, struct variation_rules rules,
                                const double *values)
{
    struct expr_graph graph;
    expr_graph_init(&graph);
    use.stage = use.named == STAGE_SUM ? STAGE_PRE : use.named;
    const struct blend_state before = any_state(&graph),
                             after = state_after(before, use, rules,
                                                 (struct given){&graph, values, EXPR_ZERO});
    expr_graph_free(&graph);
    return memcmp(&before, &after, sizeof before) != 0;
}

struct depth_effect variation_depth_effect(struct variation_use use, struct variation_rules rules,
                                           const double *values)
{
    struct expr_graph graph;
    expr_graph_init(&graph);
    const struct given given = {&graph, values, expr_number(&graph, 1)};
    const struct blend_state state = state_after(any_state(&graph), use, rules, given);
    struct finding *found = study(&graph);
    const struct depth_effect effect = {.sees = found[state.plane.re].follows_depth ||
                                                found[state.plane.im].follows_depth ||
                                                found[state.color].follows_depth,
                                        .makes = !found[state.depth].zero_when_flat,
                                        .passes = found[state.depth].follows_depth};
    free(found);
    expr_graph_free(&graph);
    return effect;
}
