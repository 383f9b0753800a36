#include <math.h>
#include <string.h>

#include "model/expr/build.h"
#include "tests/unit/support.h"

/* With x = 3 as an input, so that nothing is worked out ahead. Appends the OpenCL to `emitted`. */
static bool evaluate(const char *source, double value[2], struct text *emitted, struct error *error)
{
    struct expr_graph graph;
    struct expr_scope scope = {0};
    struct expr_value result;
    struct arena arena = {0};
    expr_graph_init(&graph);
    expr_bind_real(&scope, "x", expr_input(&graph, INPUT_X));
    const bool ok = expr_read(&graph, &scope, source, &result, error);
    if (ok) {
        const struct program program =
            program_extract(&graph, (expr_ref[]){result.re, result.im}, 2, &arena);
        program_run(&program, (double[INPUT_COUNT]){3}, NULL, value);
        program_emit(&program, emitted);
    }
    arena_free(&arena);
    expr_scope_free(&scope);
    expr_graph_free(&graph);
    return ok;
}

static void values_follow_the_manual(void **state)
{
    const struct {
        const char *source;
        double re, im;
    } cases[] = {
        {"-x^2", -9},
        {"2^-x", 0.125},
        {"2^x^2", 512},
        {"1 - x - 1", -3},
        {"12/x/2", 2},
        {"frac(-x/4)", 0.25},
        {"if(x < 4, 1, 2) + (x == 3)", 2},
        {"s = x + 1; s*s", 16},
        {"tan(x)", tan(3)},
        {"atan2(x, -1)", atan2(3, -1)},
        {"max(x, pi)", M_PI},
        {"(x + I)^2", 8, 6},
        {"sqrt(x + 4*I)", 2, 1},
        {"exp(I*x)", cos(3), sin(3)},
        {"1/(x + 4*I)", 0.12, -0.16},
        {"abs(x + 4*I)", 5},
        {"s = 1; (s = x; s*s) + s", 10},
        {"k = 2; f(t, p) = k*t + p; k = 5; f(x, I) + f(k, 0)", 16, 1},
        {"f(t) = t + 1; f(t) = 2*f(t); f(x)", 8},
        {"s = 0; for k < 4 { s = s*x + k; } s", 18},
        {"s = x; for k < 0 { s = 0; } for j < 2 { for k < j + 1 { s = s + 1; } } s", 6},
        {"when(1, x, no such thing) + when(x < 0, 1, I)", 3, 1},
        {"pick(1, 5, x, 7) + pick(-2, 10, 20) + pick(9, 100, 200)", 213},
        {"pick(x - 1.5, 5, I, 7) + pick(-x, 10, 20) + pick(x, 100, 200)", 210, 1},
        {"hash(x - 3)", 1376312589 * 0x1p-31 + (0.5 - 13 / 256.0) * 0x1p-23},
    };
    struct text emitted = {0};
    struct error error;
    (void)state;
    for (size_t k = 0; k < COUNT_OF(cases); k++) {
        double value[2] = {0};
        assert_succeeds(evaluate(cases[k].source, value, &emitted, &error), &error);
        assert_near(value[0], cases[k].re, 1e-12);
        assert_near(value[1], cases[k].im, 1e-12);
    }
    text_free(&emitted);
}

static void errors_name_the_cause(void **state)
{
    static const char *const CASES[][2] = {
        {"sinn(x)", "sin"},
        {"x + ", "column"},
        {"(x", ")"},
        {"y + (", "unknown name 'y'"},
        {"sin(x, 1)", "sin"},
        {"f(t) = f(t); f(x)", "unknown function 'f'"},
        {"f(t, p) = t; f(x)", "','"},
        {"for k < x { } 1", "bound"},
        {"for k < 1e9 { } 1", "too long"},
        {"f(t) = t; for k < 40 { f(t) = f(f(t)); } f(x)", "too long"},
        {"x); } kernel void k() { (", "column 2"}};
    struct text emitted = {0};
    struct error error;
    double value[2];
    (void)state;
    for (size_t k = 0; k < COUNT_OF(CASES); k++) {
        assert_false(evaluate(CASES[k][0], value, &emitted, &error));
        assert_succeeds(strstr(error.message, CASES[k][1]) != NULL, &error);
    }
}

static void neither_names_nor_numbers_reach_the_kernel(void **state)
{
    struct text first = {0}, second = {0};
    struct error error;
    double value[2];
    (void)state;
    assert_true(evaluate("barrier = 0.25*x; sin(barrier) + 1", value, &first, &error));
    assert_true(evaluate("other = 7*x; sin(other) + 0", value, &second, &error));
    assert_string_equal(first.data, second.data);
    text_free(&first);
    text_free(&second);
}

/* A parameter may decide the shape of the graph, and may lead to a mistake or past it. */
static void one_parse_serves_every_value(void **state)
{
    struct arena arena = {0};
    const struct term *syntax = syntax_parse(
        "f(t) = t*n; s = 1; for k < n { s = f(s); } pick(n, 7, s, s + 1, s, 1 + $)", &arena);
    const double wanted[] = {7, 1, 5, 27};
    (void)state;
    for (unsigned n = 0; n <= COUNT_OF(wanted); n++) {
        struct expr_graph graph;
        struct expr_scope scope = {0};
        struct expr_value value;
        struct error error;
        expr_graph_init(&graph);
        expr_bind_real(&scope, "n", expr_number(&graph, n));
        assert_int_equal(expr_build(&graph, &scope, syntax, &value, &error), n < COUNT_OF(wanted));
        if (n < COUNT_OF(wanted))
            assert_near(graph.nodes.items[value.re].number, wanted[n], 0);
        else
            assert_succeeds(strstr(error.message, "'$'") && strstr(error.message, "column 72"),
                            &error);
        expr_scope_free(&scope);
        expr_graph_free(&graph);
    }
    arena_free(&arena);
}

int main(void)
{
    const struct CMUnitTest tests[] = {
        cmocka_unit_test(values_follow_the_manual), cmocka_unit_test(errors_name_the_cause),
        cmocka_unit_test(one_parse_serves_every_value),
        cmocka_unit_test(neither_names_nor_numbers_reach_the_kernel)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
