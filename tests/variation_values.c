/*
 * Lets test_variations.py look at the variations without compiling a kernel.
 *
 * `variation_values list` prints a line for each: its name, parameters and traits, parted by tabs.
 *
 * Otherwise each line of standard input applies one variation. It has the name, the dialect, and
 * then numbers: preserve_depth, the coefficients A to F, the state, RANDOM_NUMBERS uniform numbers,
 * the parameters and the weight. A state is x, y, depth, colour and MEMORY_SHOWN places of memory.
 * The answer is a line with the new state twice: in doubles, and in the kernels' arithmetic.
 */
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "model/expr/single.h"
#include "model/variation/blend.h"

enum { MEMORY_SHOWN = 5, STATE = 4 + MEMORY_SHOWN, RANDOM_NUMBERS = 48 };

static const enum expr_input STATE_INPUTS[STATE] = {
    INPUT_X,          INPUT_Y,          INPUT_Z,          INPUT_COLOR,     INPUT_MEMORY,
    INPUT_MEMORY + 1, INPUT_MEMORY + 2, INPUT_MEMORY + 3, INPUT_MEMORY + 4};

struct question {
    char *rest; /* of the line */
    struct expr_graph graph;
    double inputs[INPUT_COUNT], uniforms[RANDOM_NUMBERS];
};

static void print_list(void)
{
    for (const struct variation *variation = VARIATIONS; variation->name; variation++)
        printf("%s\t%s\t%s%s%s%s\n", variation->name, variation->parameters,
               variation->traits & WEIGHT_INSIDE ? " weight" : "",
               variation->traits & ADDED ? " added" : "",
               strstr(variation->formula, "new_depth = ") ? " depth" : "",
               strstr(variation->formula, "color = ") ? " colour" : "");
}

static double next_number(struct question *question)
{
    return strtod(question->rest, &question->rest);
}

static expr_ref next_parameter(void *context, const char *name, double usual)
{
    struct question *question = context;
    (void)name, (void)usual;
    return expr_number(&question->graph, next_number(question));
}

static double value_of_node(const struct question *question, const struct expr_node *node,
                            const double *values, bool single)
{
    if (node->op == OP_NUMBER)
        return node->number;
    if (node->op == OP_INPUT)
        return question->inputs[node->which];
    if (node->op == OP_UNIFORM)
        return question->uniforms[node->which % RANDOM_NUMBERS];
    const double a = values[node->argument[0]], b = values[node->argument[1]],
                 c = values[node->argument[2]];
    return single ? single_operate(node->op, (float)a, (float)b, (float)c)
                  : expr_operate(node->op, a, b, c);
}

static void print_state(const struct question *question, const struct blend_state *state,
                        bool single)
{
    const struct expr_graph *graph = &question->graph;
    double *values = NEW(double, graph->nodes.count);
    for (size_t k = 0; k < graph->nodes.count; k++)
        values[k] = value_of_node(question, &graph->nodes.items[k], values, single);
    printf("%.17g %.17g %.17g %.17g ", values[state->plane.re], values[state->plane.im],
           values[state->depth], values[state->color]);
    for (int k = 0; k < MEMORY_SHOWN; k++)
        printf("%.17g ", values[state->memory[k]]);
    free(values);
}

static struct blend_state read_state(struct question *question)
{
    expr_ref given[STATE];
    for (int k = 0; k < STATE; k++) {
        question->inputs[STATE_INPUTS[k]] = next_number(question);
        given[k] = expr_input(&question->graph, STATE_INPUTS[k]);
    }
    struct blend_state state = {{given[0], given[1]}, given[2], given[3]};
    memcpy(state.memory, given + 4, MEMORY_SHOWN * sizeof *given);
    return state;
}

static bool answer(struct question *question, struct error *error)
{
    const struct variation_use use = variation_use_of(strsep(&question->rest, " "));
    struct variation_rules rules = {(enum dialect)next_number(question)};
    rules.preserve_depth = next_number(question) != 0;
    expr_ref coefficients[2][3];
    for (int k = 0; k < 6; k++)
        coefficients[k % 2][k / 2] = expr_number(&question->graph, next_number(question));
    struct blend_state state = read_state(question);
    for (int k = 0; k < RANDOM_NUMBERS; k++)
        question->uniforms[k] = next_number(question);

    struct blend blend = {&question->graph, &rules, &state, .in_space = true};
    blend_begin(&blend, (const expr_ref(*)[3])coefficients);
    const bool ok = blend_apply(&blend, use, next_parameter, question, error);
    blend_end(&blend);
    print_state(question, &state, false);
    print_state(question, &state, true);
    putchar('\n');
    return ok;
}

int main(int count, char **words)
{
    if (count > 1 && strcmp(words[1], "list") == 0) {
        print_list();
        return 0;
    }
    char line[4096];
    struct error error;
    bool ok = true;
    while (ok && fgets(line, sizeof line, stdin)) {
        struct question question = {line};
        expr_graph_init(&question.graph);
        ok = answer(&question, &error);
        expr_graph_free(&question.graph);
    }
    if (!ok)
        fprintf(stderr, "%s\n", error.message);
    return !ok;
}
