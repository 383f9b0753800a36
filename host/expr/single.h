/* The kernels' arithmetic on the host: floats, and the functions of kernels/math.cl. */
#pragma once

#include "expr/program.h"

float float_from_bits(uint32_t bits);
uint32_t bits_of_float(float value);
float single_operate(enum expr_op op, float a, float b, float c);
float single_uniform(uint32_t word);

/* One operation on many sets of arguments, in vectors. The results are single_operate's. */
void single_operate_all(enum expr_op op, const float *const arguments[3], size_t count,
                        float *restrict results);
