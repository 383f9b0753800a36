/*
 * Logarithms and powers without branches or calls, so that the compiler can vectorise loops over
 * them. They use only operations that IEEE 754 rounds exactly, and the build fuses none, so they
 * give the same bits on every machine and at every vector width. tests/unit/test_image.c holds
 * them to the C library's.
 */
#pragma once

#include <math.h>
#include <stdint.h>
#include <string.h>

#include "base/float_bits.h"

#include "base/memory.h"

/*
 * Marks a static function that is compiled a second time for AVX2; the loader picks one. A build
 * with AddressSanitizer has only the baseline, so that the tests run both.
 */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) &&                            \
    !defined(__SANITIZE_ADDRESS__) && !defined(__SANITIZE_THREAD__)
#define VECTORISED __attribute__((target_clones("avx2", "default"), flatten))
#else
#define VECTORISED
#endif

enum { FRACTION_BITS = 23, EXPONENT_BIAS = 127 };

/* Signed, since vector units compare and convert signed numbers in one instruction. */
static inline int32_t signed_bits_of(float number)
{
    return (int32_t)bits_of_float(number);
}

static inline float float_of_signed(int32_t bits)
{
    return float_from_bits((uint32_t)bits);
}

/* ln(1 + x) for x from -0.3 to 0.42, by the series of 2 artanh(x / (2 + x)). */
static inline float log1p_near_zero(float x)
{
    const float s = x / (2 + x), square = s * s;
    return s * (2 + square * (2.0F / 3 + square * (2.0F / 5 + square * (2.0F / 7))));
}

/* Writes a positive number as 2^exponent * (1 + rest), with 1 + rest from √½ to √2. */
static inline float split_float(float number, int32_t *exponent)
{
    const int32_t bits = signed_bits_of(number);
    *exponent = (bits - signed_bits_of((float)M_SQRT1_2)) >> FRACTION_BITS;
    return float_of_signed(bits - *exponent * (1 << FRACTION_BITS)) - 1;
}

/* For any x >= 0. A tiny x keeps all of its digits. */
static inline float quick_log1p(float x)
{
    int32_t exponent;
    const float rest = split_float(1 + x, &exponent);
    return (float)exponent * (float)M_LN2 + log1p_near_zero(exponent ? rest : x);
}

static inline float quick_log2(float x)
{
    int32_t exponent;
    const float rest = split_float(x, &exponent);
    return (float)exponent + log1p_near_zero(rest) * (float)M_LOG2E;
}

/* The result is clamped between 2^-100 and 2^60, far beyond any visible amount of light. */
static inline float quick_exp2(float x)
{
    const float raised = MAX(x, -100.0F), kept = MIN(raised, 60.0F);
    const int32_t biased = (int32_t)(kept + (EXPONENT_BIAS + 0.5F));
    const float t = (kept - (float)(biased - EXPONENT_BIAS)) * (float)M_LN2;
    const float tail = 1.0F / 24 + t * (1.0F / 120 + t * (1.0F / 720));
    return float_of_signed(biased << FRACTION_BITS) *
           (1 + t * (1 + t * (1.0F / 2 + t * (1.0F / 6 + t * tail))));
}

/* A base below 10^-37 counts as that. */
static inline float quick_pow(float base, float power)
{
    return quick_exp2(power * quick_log2(MAX(base, 1e-37F)));
}

/*
 * Before AVX-512, vectors cannot convert 64-bit integers. So each half is put into the fraction of
 * a double whose exponent gives it the right weight, and the doubles' leading ones are taken off.
 */
static inline double quick_double(uint64_t number)
{
    const uint64_t halves[2] = {UINT64_C(0x453) << 52 | number >> 32,
                                UINT64_C(0x433) << 52 | (number & UINT32_MAX)};
    double high, low;
    memcpy(&high, &halves[0], sizeof high);
    memcpy(&low, &halves[1], sizeof low);
    return (high - (0x1p84 + 0x1p52)) + low;
}
