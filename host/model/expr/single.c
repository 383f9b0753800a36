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

float single_uniform(uint32_t word)
{
    return uniform_of(word);
}

float single_operate(enum expr_op op, float a, float b, float c)
{
    static float (*const OF_ONE[OP_COUNT])(float) = {
        [OP_SQRT] = cw_sqrt, [OP_EXP] = cw_exp,   [OP_LOG] = cw_log,  [OP_SIN] = cw_sin,
        [OP_COS] = cw_cos,   [OP_SINH] = cw_sinh, [OP_ROUND] = rintf, [OP_HASH] = cw_hash};
    static float (*const OF_TWO[OP_COUNT])(float, float) = {[OP_DIVIDE] = cw_divide,
                                                            [OP_POWER] = cw_pow,
                                                            [OP_ATAN2] = cw_atan2,
                                                            [OP_MIN] = cw_min,
                                                            [OP_MAX] = cw_max};
    if (OF_ONE[op])
        return OF_ONE[op](a);
    /* For the rest, a double has so many more digits that rounding twice does no harm. */
    return OF_TWO[op] ? OF_TWO[op](a, b) : (float)expr_operate(op, a, b, c);
}

#define FOR_ALL(op, result)                                                                        \
    case op:                                                                                       \
        for (size_t k = 0; k < count; k++)                                                         \
            results[k] = result;                                                                   \
        return true

WITH_FMA static bool operate_in_vectors(enum expr_op op, const float *a, const float *b,
                                        const float *c, size_t count, float *restrict results)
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
        FOR_ALL(OP_IF, (a[k] != 0 ? b : c)[k]);
        FOR_ALL(OP_ABS, cw_abs(a[k]));
        FOR_ALL(OP_FLOOR, floorf(a[k]));
        FOR_ALL(OP_TRUNC, truncf(a[k]));
        FOR_ALL(OP_SQRT, cw_sqrt(a[k]));
        FOR_ALL(OP_EXP, cw_exp(a[k]));
        FOR_ALL(OP_LOG, cw_log(a[k]));
        FOR_ALL(OP_SIN, cw_sin(a[k]));
        FOR_ALL(OP_COS, cw_cos(a[k]));
        FOR_ALL(OP_SINH, cw_sinh(a[k]));
        FOR_ALL(OP_ATAN2, cw_atan2(a[k], b[k]));
    default:
        return false;
    }
}

void single_operate_all(enum expr_op op, const float *const arguments[3], size_t count,
                        float *restrict results)
{
    if (operate_in_vectors(op, arguments[0], arguments[1], arguments[2], count, results))
        return;
    for (size_t k = 0; k < count; k++)
        results[k] = single_operate(op, arguments[0][k], arguments[1][k], arguments[2][k]);
}
