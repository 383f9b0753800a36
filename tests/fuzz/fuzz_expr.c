#include "model/expr/build.h"
#include "model/expr/program.h"
#include "tests/fuzz/input.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length)
{
    struct text source = normalised(bytes, length);
    struct expr_graph graph;
    struct expr_scope scope = {0};
    struct expr_value value;
    struct error ignored;
    expr_graph_init(&graph);
    expr_bind(&scope, "z",
              (struct expr_value){expr_input(&graph, INPUT_X), expr_input(&graph, INPUT_Y)});
    expr_bind_real(&scope, "x", expr_input(&graph, INPUT_X));
    if (expr_read(&graph, &scope, text_string(&source), &value, &ignored)) {
        const struct program program = program_extract(&graph, &value.re, 1, &scope.arena);
        program_value(&program, (double[INPUT_COUNT]){0.5, -2}, &(struct random){0});
        program_emit(&program, &source);
    }
    expr_scope_free(&scope);
    expr_graph_free(&graph);
    text_free(&source);
    return 0;
}
