#include "expr/single.h"

#include <math.h>
#include <string.h>

typedef float vfloat;
typedef uint32_t vuint;
typedef int vmask;
typedef uint32_t as_uint;
typedef float as_float;

uint32_t bits_of_float(float value)
{
    uint32_t bits = 0;
    memcpy(&bits, &value, sizeof bits);
    return bits;
}

float float_from_bits(uint32_t bits)
{
    float value = 0;
    memcpy(&value, &bits, sizeof value);
    return value;
}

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
