#include "model/expr/single.h"

#include <math.h>

typedef float vfloat;
typedef uint32_t vuint;
typedef int vmask;
typedef uint32_t as_uint;
typedef float as_float;

#define INLINE static
#define FMA fmaf
#define bits_of bits_of_float
#define signed_of(value) ((int32_t)(value))
#define convert(value, type) ((as_##type)(value))
#define cw_floor floorf
#define cw_round rintf
#include "kernels/math.cl"

IN_VECTORS void single_uniforms(const uint32_t *words, size_t count, float *uniforms)
{
    for (size_t k = 0; k < count; k++)
        uniforms[k] = uniform_of(words[k]);
}

static float choose(float condition, float a, float b)
{
    return condition != 0 ? a : b;
}

#define FOR_ALL(op, result)                                                                        \
    case op:                                                                                       \
        for (size_t k = 0; k < count; k++)                                                         \
            results[k] = result;                                                                   \
        break

static void operate_all(enum expr_op op, const float *a, const float *b, const float *c,
                        size_t count, float *restrict results)
{
    switch (op) {
        FOR_ALL(OP_NEGATE, -a[k]);
        FOR_ALL(OP_ADD, a[k] + b[k]);
        FOR_ALL(OP_SUBTRACT, a[k] - b[k]);
        FOR_ALL(OP_MULTIPLY, a[k] * b[k]);
        FOR_ALL(OP_DIVIDE, cw_divide(a[k], b[k]));
        FOR_ALL(OP_POWER, cw_pow(a[k], b[k]));
        FOR_ALL(OP_LESS, truth(a[k] < b[k]));
        FOR_ALL(OP_AT_MOST, truth(a[k] <= b[k]));
        FOR_ALL(OP_EQUAL, truth(a[k] == b[k]));
        FOR_ALL(OP_UNEQUAL, truth(a[k] != b[k]));
        FOR_ALL(OP_IF, choose(a[k], b[k], c[k]));
        FOR_ALL(OP_ABS, cw_abs(a[k]));
        FOR_ALL(OP_FLOOR, floorf(a[k]));
        FOR_ALL(OP_ROUND, rintf(a[k]));
        FOR_ALL(OP_TRUNC, truncf(a[k]));
        FOR_ALL(OP_MIN, cw_min(a[k], b[k]));
        FOR_ALL(OP_MAX, cw_max(a[k], b[k]));
        FOR_ALL(OP_SQRT, cw_sqrt(a[k]));
        FOR_ALL(OP_EXP, cw_exp(a[k]));
        FOR_ALL(OP_LOG, cw_log(a[k]));
        FOR_ALL(OP_SIN, cw_sin(a[k]));
        FOR_ALL(OP_COS, cw_cos(a[k]));
        FOR_ALL(OP_SINH, cw_sinh(a[k]));
        FOR_ALL(OP_ATAN2, cw_atan2(a[k], b[k]));
        FOR_ALL(OP_HASH, cw_hash(a[k]));
    default:
        break;
    }
}

float single_operate(enum expr_op op, float a, float b, float c)
{
    float result = NAN;
    operate_all(op, &a, &b, &c, 1, &result);
    return result;
}

typedef float real;
#define real_of to_float
#include "model/expr/interpret.h"

/* Whole vectors are quicker than a loop that ends in single lanes. */
IN_VECTORS void single_run(const struct program *program, size_t count, const float *inputs,
                           const float *uniforms, float *values)
{
    interpret(program, DIVIDE_UP(count, 16) * 16, SINGLE_LANES, inputs, uniforms, values);
}
