#include "model/expr/program.h"

#include <stdlib.h>
#include <string.h>

struct program program_extract(const struct expr_graph *graph, const expr_ref *results,
                               unsigned count, struct arena *arena)
{
    const struct expr_node *nodes = graph->nodes.items;
    bool *needed = NEW(bool, graph->nodes.count);
    expr_ref *new_place = NEW(expr_ref, graph->nodes.count);
    needed[EXPR_ZERO] = true;
    for (unsigned r = 0; r < count; r++)
        needed[results[r]] = true;
    for (size_t i = graph->nodes.count; i--;)
        for (int k = 0; needed[i] && k < 3; k++)
            needed[nodes[i].argument[k]] = true;

    struct program program = {.result_count = count};
    LIST(struct expr_node) kept = {0};
    for (size_t i = 0; i < graph->nodes.count; i++) {
        if (!needed[i])
            continue;
        struct expr_node node = nodes[i];
        for (int k = 0; k < 3; k++)
            node.argument[k] = new_place[node.argument[k]];
        if (node.op == OP_UNIFORM)
            node.which = program.uniforms++;
        new_place[i] = (expr_ref)kept.count;
        APPEND(kept, node);
    }
    for (unsigned r = 0; r < count; r++)
        program.results[r] = new_place[results[r]];
    program.nodes = arena_adopt(arena, kept.items);
    program.node_count = kept.count;
    free(needed);
    free(new_place);
    return program;
}

void program_fix_result(struct program *program, unsigned result, double number,
                        struct arena *arena)
{
    struct expr_node *nodes = ARENA_NEW(arena, struct expr_node, program->node_count + 1);
    memcpy(nodes, program->nodes, program->node_count * sizeof *nodes);
    nodes[program->node_count] = (struct expr_node){.op = OP_NUMBER, .number = number};
    program->nodes = nodes;
    program->results[result] = (expr_ref)program->node_count++;
}

typedef double real;
#define real_of(number) (number)

static inline void operate_all(enum expr_op op, const double *a, const double *b, const double *c,
                               size_t count, double *results)
{
    for (size_t k = 0; k < count; k++)
        results[k] = expr_operate(op, a[k], b[k], c[k]); /* NOLINT: arguments come first */
}

#include "model/expr/interpret.h"

static inline void run_lanes(const struct program *program, size_t count, const double *inputs,
                             struct random *random, double *results)
{
    double on_stack[512];
    const size_t needed = (program->uniforms + program->node_count) * count;
    double *uniforms = needed <= COUNT_OF(on_stack) ? on_stack : NEW(double, needed),
           *values = uniforms + program->uniforms * count;
    for (size_t lane = 0; lane < count; lane++)
        for (size_t k = 0; k < program->uniforms; k++)
            uniforms[k * count + lane] = random_uniform(random);
    interpret(program, count, count, inputs, uniforms, values);
    for (unsigned r = 0; r < program->result_count; r++)
        memcpy(results + r * count, values + program->results[r] * count, count * sizeof *results);
    if (uniforms != on_stack)
        free(uniforms);
}

void program_run_lanes(const struct program *program, size_t count, const double *inputs,
                       struct random *random, double *results)
{
    run_lanes(program, count, inputs, random, results);
}

void program_run(const struct program *program, const double inputs[INPUT_COUNT],
                 struct random *random, double *results)
{
    run_lanes(program, 1, inputs, random, results);
}

double program_value(const struct program *program, const double inputs[INPUT_COUNT],
                     struct random *random)
{
    double results[MOST_RESULTS] = {0};
    program_run(program, inputs, random, results);
    return results[0];
}

/* A factor for each axis, and a constant. */
struct linear_form {
    double factor[AXES + 1];
};

/* One coefficient of the node's form, given that coefficient of its arguments. */
static bool linear_coefficient(const struct expr_node *nodes, const struct expr_node *node, int k,
                               double a, double b, double *coefficient)
{
    const struct expr_node *left = &nodes[node->argument[0]], *right = &nodes[node->argument[1]];
    switch (node->op) {
    case OP_NUMBER:
        *coefficient = k == SHIFT ? node->number : 0;
        return true;
    case OP_INPUT:
        *coefficient = (unsigned)k == node->which;
        return node->which <= INPUT_Z;
    case OP_NEGATE:
    case OP_ADD:
    case OP_SUBTRACT:
        *coefficient = expr_operate(node->op, a, b, 0);
        return true;
    case OP_MULTIPLY:
        *coefficient = left->op == OP_NUMBER ? left->number * b : a * right->number;
        return left->op == OP_NUMBER || right->op == OP_NUMBER;
    case OP_DIVIDE:
        *coefficient = a / right->number;
        return right->op == OP_NUMBER;
    default:
        return false;
    }
}

bool program_is_affine(const struct program *program, struct affine *affine,
                       struct tinting *tinting)
{
    const struct expr_node *keep = &program->nodes[program->results[RESULT_KEEP]];
    const struct expr_node *add = &program->nodes[program->results[RESULT_ADD]];
    struct linear_form *forms = NEW(struct linear_form, program->node_count);
    bool linear =
        keep->op == OP_NUMBER && add->op == OP_NUMBER && program->result_count == USUAL_RESULTS;
    *tinting = (struct tinting){keep->number, add->number};
    for (size_t i = 0; linear && i < program->node_count; i++) {
        const struct expr_node *node = &program->nodes[i];
        for (int k = 0; k <= SHIFT; k++)
            linear = linear_coefficient(program->nodes, node, k, forms[node->argument[0]].factor[k],
                                        forms[node->argument[1]].factor[k], &forms[i].factor[k]);
    }
    *affine = (struct affine){0};
    for (unsigned r = 0; linear && r < AXES; r++)
        for (int k = 0; k <= SHIFT; k++)
            affine->m[r][k] = forms[program->results[r]].factor[k];
    free(forms);
    return linear;
}

bool program_same_shape(const struct program *a, const struct program *b)
{
    bool same = a->node_count == b->node_count && a->result_count == b->result_count;
    for (unsigned r = 0; same && r < a->result_count; r++)
        same = a->results[r] == b->results[r];
    for (size_t i = 0; same && i < a->node_count; i++) {
        const struct expr_node *mine = &a->nodes[i], *theirs = &b->nodes[i];
        same = mine->op == theirs->op && mine->which == theirs->which;
        for (int k = 0; k < 3; k++)
            same = same && mine->argument[k] == theirs->argument[k];
    }
    return same;
}

size_t program_number_count(const struct program *program)
{
    size_t count = 0;
    for (size_t i = 1; i < program->node_count; i++)
        count += program->nodes[i].op == OP_NUMBER;
    return count;
}

unsigned program_cost(const struct program *program)
{
    enum { PHILOX_COST = 160 };
    unsigned cost = DIVIDE_UP(program->uniforms, 4) * PHILOX_COST;
    for (size_t i = 1; i < program->node_count; i++)
        cost += MAX(EXPR_OPERATIONS[program->nodes[i].op].cost, 1);
    return cost;
}

static void emit_operation(const struct expr_node *node, struct text *source)
{
    for (const char *at = EXPR_OPERATIONS[node->op].opencl; *at; at++) {
        if (*at == '$')
            text_printf(source, "v%u", node->argument[*++at - '0']);
        else
            text_append(source, at, 1);
    }
}

void program_emit(const struct program *program, struct text *source)
{
    size_t numbers = 0;
    text_add(source, "    const vfloat v0 = 0.0f;\n");
    for (size_t i = 1; i < program->node_count; i++) {
        const struct expr_node *node = &program->nodes[i];
        if (node->op == OP_UNIFORM && node->which % 4 == 0)
            text_printf(source, "    const struct block b%u = UNIFORMS(%u);\n", node->which / 4,
                        node->which / 4);
        text_printf(source, "    const vfloat v%zu = ", i);
        if (node->op == OP_NUMBER)
            text_printf(source, "NUMBER(%zu)", numbers++);
        else if (node->op == OP_INPUT)
            text_printf(source, "in->at[%u]", node->which);
        else if (node->op == OP_UNIFORM)
            text_printf(source, "uniform_of(b%u.word[%u])", node->which / 4, node->which % 4);
        else
            emit_operation(node, source);
        text_add(source, ";\n");
    }
    for (unsigned r = 0; r < program->result_count; r++)
        text_printf(source, "    out->at[%u] = v%u;\n", r, program->results[r]);
}
