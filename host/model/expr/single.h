/* The kernels' arithmetic on the host: floats, and the functions of kernels/math.cl. */
#pragma once

#include "base/float_bits.h"
#include "model/expr/program.h"

float single_operate(enum expr_op op, float a, float b, float c);
float single_uniform(uint32_t word);

/* One operation on many sets of arguments, in vectors. The results are single_operate's. */
void single_operate_all(enum expr_op op, const float *const arguments[3], size_t count,
                        float *restrict results);

/* Gives a function a second copy for processors with FMA, of which the loader picks one. */
#if defined(__x86_64__) && defined(__GLIBC__) && __GNUC__ >= 12 &&                                 \
    !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
#define WITH_FMA __attribute__((target_clones("arch=x86-64-v3", "default"), flatten))
#else
#define WITH_FMA
#endif
