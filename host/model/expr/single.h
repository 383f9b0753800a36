/* The kernels' arithmetic on the host: floats, and the functions of kernels/math.cl. */
#pragma once

#include <math.h>

#include "base/float_bits.h"
#include "model/expr/program.h"

float single_operate(enum expr_op op, float a, float b, float c);

/* As the kernels make a number in (0, 1) of each random word. */
void single_uniforms(const uint32_t *words, size_t count, float *uniforms);

enum { SINGLE_LANES = 64 };

/*
 * Runs a program in up to SINGLE_LANES lanes. Each array is rows of that many numbers: a row for
 * each input, for each uniform draw, and for each node.
 */
void single_run(const struct program *program, size_t count, const float *inputs,
                const float *uniforms, float *values);

/* Rounds a number for the kernels, which may take what is tiny for zero. */
static inline float to_float(double value)
{
    return fabs(value) < 0x1p-126         ? 0
           : fabs(value) > 0x1.fffffep127 ? (value < 0 ? -INFINITY : INFINITY)
                                          : (float)value;
}

/* Gives a function a copy for each width of vectors, of which the loader picks one. */
#if defined(__x86_64__) && defined(__GLIBC__) && __GNUC__ >= 12 &&                                 \
    !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
#define IN_VECTORS                                                                                 \
    __attribute__((target_clones("arch=x86-64-v4", "arch=x86-64-v3", "default"), flatten))
#else
#define IN_VECTORS
#endif
