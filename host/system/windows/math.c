/*
 * The functions that plans are made with, in place of MinGW's, which round in other ways than
 * Linux's. They come from musl (scripts/build-libraries.sh), as do exp2, log1p and sinh.
 *
 * - musl and glibc both have Arm's exp, log, log2 and pow. glibc has a second copy of each for
 * processors with FMA, and so have we. The bits are the same.
 * - glibc's sin, cos, atan and atan2 are almost always correctly rounded. So are musl's long
 *   double ones, once they are rounded to double.
 */
#include <math.h>
#include <stdbool.h>
#include <stdint.h>
#include <string.h>

double plain_exp(double x), plain_log(double x), plain_log2(double x),
    plain_pow(double x, double y);
double fused_exp(double x), fused_log(double x), fused_log2(double x),
    fused_pow(double x, double y);
double plain_fma(double a, double b, double c);

static bool has_fma(void)
{
    return __builtin_cpu_supports("fma") && __builtin_cpu_supports("avx2");
}

double exp(double x)
{
    return has_fma() ? fused_exp(x) : plain_exp(x);
}

double log(double x)
{
    return has_fma() ? fused_log(x) : plain_log(x);
}

double log2(double x)
{
    return has_fma() ? fused_log2(x) : plain_log2(x);
}

double pow(double x, double y)
{
    return has_fma() ? fused_pow(x, y) : plain_pow(x, y);
}

/* Windows starts a thread with long double cut to 53 bits. Returns the setting to put back. */
static uint16_t extend_precision(void)
{
    enum { ALL_64_BITS = 0x37f };
    uint16_t usual = 0;
    __asm__ volatile("fnstcw %0; fldcw %1" : "=m"(usual) : "m"((uint16_t){ALL_64_BITS}) : "memory");
    return usual;
}

static double round_and_restore(long double result, uint16_t usual)
{
    volatile double rounded = (double)result;
    __asm__ volatile("fldcw %0" : : "m"(usual) : "memory");
    return rounded;
}

double sin(double x)
{
    const uint16_t usual = extend_precision();
    return round_and_restore(sinl(x), usual);
}

double cos(double x)
{
    const uint16_t usual = extend_precision();
    return round_and_restore(cosl(x), usual);
}

double atan(double x)
{
    const uint16_t usual = extend_precision();
    return round_and_restore(atanl(x), usual);
}

double atan2(double y, double x)
{
    const uint16_t usual = extend_precision();
    return round_and_restore(atan2l(y, x), usual);
}

double fma(double a, double b, double c)
{
    if (!has_fma())
        return plain_fma(a, b, c);
    __asm__("vfmadd231sd %2, %1, %0" : "+x"(c) : "x"(a), "x"(b));
    return c;
}

/*
 * The product is exact in a double. If the sum is not, it is moved to its neighbour with an odd
 * last bit, which is never halfway between two floats. So the second rounding does no harm.
 */
static float plain_fmaf(float a, float b, float c)
{
    const double product = (double)a * b;
    double sum = product + c;
    const double of_c = sum - product, lost = (product - (sum - of_c)) + (c - of_c);
    uint64_t bits = 0;
    memcpy(&bits, &sum, sizeof bits);
    if ((lost < 0 || lost > 0) && bits % 2 == 0)
        bits = (lost > 0) == (sum > 0) ? bits + 1 : bits - 1;
    memcpy(&sum, &bits, sizeof sum);
    return (float)sum;
}

float fmaf(float a, float b, float c)
{
    if (!has_fma())
        return plain_fmaf(a, b, c);
    __asm__("vfmadd231ss %2, %1, %0" : "+x"(c) : "x"(a), "x"(b));
    return c;
}
