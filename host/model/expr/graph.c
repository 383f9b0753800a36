#include "model/expr/graph.h"

#include <math.h>
#include <stdlib.h>

const struct expr_operation EXPR_OPERATIONS[OP_COUNT] = {
    [OP_NEGATE] = {NULL, 1, 1, "-$0"},
    [OP_ADD] = {NULL, 2, 1, "$0 + $1"},
    [OP_SUBTRACT] = {NULL, 2, 1, "$0 - $1"},
    [OP_MULTIPLY] = {NULL, 2, 1, "$0 * $1"},
    [OP_DIVIDE] = {NULL, 2, 18, "cw_divide($0, $1)"},
    [OP_POWER] = {NULL, 2, 50, "cw_pow($0, $1)"},
    [OP_LESS] = {NULL, 2, 2, "truth($0 < $1)"},
    [OP_AT_MOST] = {NULL, 2, 2, "truth($0 <= $1)"},
    [OP_EQUAL] = {NULL, 2, 2, "truth($0 == $1)"},
    [OP_UNEQUAL] = {NULL, 2, 2, "truth($0 != $1)"},
    [OP_IF] = {"if", 3, 2, "$0 != 0.0f ? $1 : $2"},
    [OP_ABS] = {"abs", 1, 1, "cw_abs($0)"},
    [OP_FLOOR] = {"floor", 1, 1, "cw_floor($0)"},
    [OP_ROUND] = {"round", 1, 1, "cw_round($0)"},
    [OP_TRUNC] = {"trunc", 1, 1, "cw_trunc($0)"},
    [OP_MIN] = {"min", 2, 1, "cw_min($0, $1)"},
    [OP_MAX] = {"max", 2, 1, "cw_max($0, $1)"},
    [OP_SQRT] = {"sqrt", 1, 18, "cw_sqrt($0)"},
    [OP_EXP] = {"exp", 1, 22, "cw_exp($0)"},
    [OP_LOG] = {"log", 1, 24, "cw_log($0)"},
    [OP_SIN] = {"sin", 1, 24, "cw_sin($0)"},
    [OP_COS] = {"cos", 1, 24, "cw_cos($0)"},
    [OP_SINH] = {"sinh", 1, 50, "cw_sinh($0)"},
    [OP_ATAN2] = {"atan2", 2, 42, "cw_atan2($0, $1)"},
    [OP_HASH] = {"hash", 1, 14, "cw_hash($0)"},
};

/* Must give the same values as cw_hash in kernels/math.cl. */
static double hash_of(double whole)
{
    uint32_t n = (uint32_t)(int32_t)fmin(fmax(whole, -0x1p30), 0x1p30);
    n ^= n << 13;
    n = n * (n * n * 15731U + 789221U) + 1376312589U;
    return ((n << 1 >> 9) + 0.5) * 0x1p-23;
}

double expr_operate(enum expr_op op, double a, double b, double c)
{
    switch (op) {
    case OP_NEGATE:
        return -a;
    case OP_ADD:
        return a + b;
    case OP_SUBTRACT:
        return a - b;
    case OP_MULTIPLY:
        return a * b;
    case OP_DIVIDE:
        return a / b;
    case OP_POWER:
        return pow(a, b);
    case OP_LESS:
        return a < b;
    case OP_AT_MOST:
        return a <= b;
    case OP_EQUAL:
        return a == b;
    case OP_UNEQUAL:
        return a != b;
    case OP_IF:
        return a != 0 ? b : c;
    case OP_ABS:
        return fabs(a);
    case OP_FLOOR:
        return floor(a);
    case OP_ROUND:
        return rint(a);
    case OP_TRUNC:
        return trunc(a);
    case OP_MIN:
        return b < a ? b : a;
    case OP_MAX:
        return b > a ? b : a;
    case OP_SQRT:
        return sqrt(a);
    case OP_EXP:
        return exp(a);
    case OP_LOG:
        return log(a);
    case OP_SIN:
        return sin(a);
    case OP_COS:
        return cos(a);
    case OP_SINH:
        return sinh(a);
    case OP_ATAN2:
        return atan2(a, b);
    case OP_HASH:
        return hash_of(a);
    default:
        return NAN;
    }
}

static expr_ref add_node(struct expr_graph *graph, struct expr_node node)
{
    APPEND(graph->nodes, node);
    return (expr_ref)(graph->nodes.count - 1);
}

void expr_graph_init(struct expr_graph *graph)
{
    *graph = (struct expr_graph){0};
    expr_number(graph, 0);
}

void expr_graph_free(struct expr_graph *graph)
{
    free(graph->nodes.items);
    *graph = (struct expr_graph){0};
}

expr_ref expr_number(struct expr_graph *graph, double number)
{
    return add_node(graph, (struct expr_node){.op = OP_NUMBER, .number = number});
}

expr_ref expr_input(struct expr_graph *graph, enum expr_input input)
{
    return add_node(graph, (struct expr_node){.op = OP_INPUT, .which = input});
}

expr_ref expr_uniform(struct expr_graph *graph)
{
    return add_node(graph, (struct expr_node){.op = OP_UNIFORM, .which = graph->uniforms++});
}

expr_ref expr_apply(struct expr_graph *graph, enum expr_op op, expr_ref a, expr_ref b, expr_ref c)
{
    const struct expr_node *nodes = graph->nodes.items;
    if (nodes[a].op == OP_NUMBER && nodes[b].op == OP_NUMBER && nodes[c].op == OP_NUMBER)
        return expr_number(graph,
                           expr_operate(op, nodes[a].number, nodes[b].number, nodes[c].number));
    return add_node(graph, (struct expr_node){.op = op, .argument = {a, b, c}});
}

expr_ref expr_add(struct expr_graph *graph, expr_ref a, expr_ref b)
{
    if (a == EXPR_ZERO || b == EXPR_ZERO)
        return a == EXPR_ZERO ? b : a;
    return expr_apply(graph, OP_ADD, a, b, EXPR_ZERO);
}

expr_ref expr_subtract(struct expr_graph *graph, expr_ref a, expr_ref b)
{
    if (b == EXPR_ZERO)
        return a;
    if (a == EXPR_ZERO)
        return expr_apply(graph, OP_NEGATE, b, EXPR_ZERO, EXPR_ZERO);
    return expr_apply(graph, OP_SUBTRACT, a, b, EXPR_ZERO);
}

expr_ref expr_multiply(struct expr_graph *graph, expr_ref a, expr_ref b)
{
    if (a == EXPR_ZERO || b == EXPR_ZERO)
        return EXPR_ZERO;
    return expr_apply(graph, OP_MULTIPLY, a, b, EXPR_ZERO);
}

expr_ref expr_choose(struct expr_graph *graph, expr_ref condition, expr_ref a, expr_ref b)
{
    double known = 0;
    if (expr_is_number(graph, condition, &known))
        return known != 0 ? a : b;
    return a == b ? a : expr_apply(graph, OP_IF, condition, a, b);
}

bool expr_is_number(const struct expr_graph *graph, expr_ref ref, double *number)
{
    *number = graph->nodes.items[ref].number;
    return graph->nodes.items[ref].op == OP_NUMBER;
}

bool expr_is_input(const struct expr_graph *graph, expr_ref ref, enum expr_input input)
{
    return graph->nodes.items[ref].op == OP_INPUT && graph->nodes.items[ref].which == input;
}

/* Each node that depends on the old one is made again. */
void expr_substitute(struct expr_graph *graph, expr_ref old, expr_ref value, expr_ref *results,
                     size_t count)
{
    const size_t end = graph->nodes.count;
    expr_ref *successor = NEW(expr_ref, end);
    for (expr_ref i = 0; i < end; i++) {
        struct expr_node node = graph->nodes.items[i];
        bool changed = false;
        for (int k = 0; k < 3; k++) {
            changed = changed || successor[node.argument[k]] != node.argument[k];
            node.argument[k] = successor[node.argument[k]];
        }
        successor[i] = i == old ? value : changed ? add_node(graph, node) : i;
    }
    for (size_t r = 0; r < count; r++)
        results[r] = successor[results[r]];
    free(successor);
}
