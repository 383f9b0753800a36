/* The kernels' functions against the C library. `devices --test` checks a device's bits. */
#include <math.h>

#include "model/expr/single.h"
#include "tests/unit/support.h"

/* Errors are in units of 2^-24 of the true value, or of `floor` if that is larger. */
struct promise {
    enum expr_op op;
    double largest_a, largest_b, floor, units;
};

/* These are the figures of the table in docs/design.md. */
static const struct promise PROMISES[] = {
    {OP_DIVIDE, 1e15, 1e15, 0, 1},  {OP_SQRT, 1e30, 1, 0, 1},   {OP_EXP, 85, 1, 0, 1.4},
    {OP_LOG, 1e30, 1, 0, 1.4},      {OP_SIN, 1e7, 1, 1, 2.7},   {OP_COS, 1e7, 1, 1, 2.7},
    {OP_COS, 4.3e9, 1, 1, 330},     {OP_SIN, 3, 1, 0, 2.7},     {OP_SINH, 80, 1, 0, 2},
    {OP_ATAN2, 1e10, 1e10, 0, 2.5}, {OP_POWER, 1e4, 4, 0, 2.7},
};

static float of_any_size(struct random *random, double largest)
{
    const double size = largest * pow(1e-6 / largest, pow(random_uniform(random), 2));
    return (float)(random_bits(random) % 2 ? size : -size);
}

static void errors_are_within_the_documented_bounds(void **state)
{
    struct random random = {.key = 1};
    (void)state;
    for (const struct promise *promise = PROMISES; promise < PROMISES + COUNT_OF(PROMISES);
         promise++) {
        double worst = 0;
        for (int trial = 0; trial < 200000; trial++) {
            const float a = of_any_size(&random, promise->largest_a),
                        b = of_any_size(&random, promise->largest_b);
            const double want = expr_operate(promise->op, a, b, 0),
                         got = single_operate(promise->op, a, b, 0);
            assert_true(!isnan(want) == !isnan(got));
            worst = fmax(worst, 0x1p24 * fabs(got - want) / fmax(fabs(want), promise->floor));
        }
        print_message("%s up to %g: %.2f units\n", EXPR_OPERATIONS[promise->op].opencl,
                      promise->largest_a, worst);
        assert_near(worst, 0, promise->units);
    }
}

static void edges_are_those_of_the_c_library(void **state)
{
    static const float EDGES[] = {0, 1, -1, 2, -3, INFINITY, NAN};
    static const enum expr_op OPS[] = {OP_DIVIDE, OP_SQRT, OP_EXP,   OP_LOG,  OP_SIN,
                                       OP_COS,    OP_SINH, OP_POWER, OP_ATAN2};
    (void)state;
    for (size_t k = 0; k < COUNT_OF(OPS); k++) {
        for (size_t i = 0; i < COUNT_OF(EDGES) * (COUNT_OF(EDGES) - 2); i++) {
            const float a = EDGES[i % COUNT_OF(EDGES)], b = EDGES[i / COUNT_OF(EDGES)];
            const double want = expr_operate(OPS[k], a, b, 0),
                         got = single_operate(OPS[k], a, b, 0);
            if (isfinite(want))
                assert_near(got, want, 1e-6 * fmax(fabs(want), 1));
            else
                assert_true(got == want || (isnan(got) && isnan(want)));
        }
    }
}

static void whole_results_are_exact(void **state)
{
    (void)state;
    for (int k = 1; k < 100; k++) {
        assert_near(single_operate(OP_POWER, 2, (float)-k, 0), ldexp(1, -k), 0);
        assert_near(single_operate(OP_DIVIDE, (float)(7 * k), (float)k, 0), 7, 0);
        assert_near(single_operate(OP_SQRT, (float)(k * k), 0, 0), k, 0);
        for (int whole = -k * k * k; whole <= k * k * k; whole += k * k * k)
            assert_near(single_operate(OP_HASH, (float)whole, 0, 0),
                        expr_operate(OP_HASH, whole, 0, 0), 0);
    }
    float ends[2];
    single_uniforms((uint32_t[]){0, UINT32_MAX}, 2, ends);
    assert_true(ends[0] > 0 && ends[1] < 1);
}

int main(void)
{
    const struct CMUnitTest tests[] = {cmocka_unit_test(errors_are_within_the_documented_bounds),
                                       cmocka_unit_test(edges_are_those_of_the_c_library),
                                       cmocka_unit_test(whole_results_are_exact)};
    return cmocka_run_group_tests(tests, NULL, NULL);
}
