/*
 * Functions that give the same bits on every device, because they use only the operations that
 * OpenCL rounds correctly. Numbers below 2^-126 count as zero, since devices may flush them.
 * The polynomials interpolate at Chebyshev nodes. This file is also compiled as C, for the host.
 */

#define TINY 0x1p-126f
#define PI_HIGH 0x1.921fb6p+1f
#define PI_MIDDLE (-0x1.777a5cp-24f)
#define PI_LOW (-0x1.ee59dap-49f)
#define INVERSE_PI 0x1.45f306p-2f
#define LOG2_E 0x1.715476p+0f
#define LOG2_E_LOW 0x1.4ae0cp-26f
#define LN_2 0x1.62e43p-1f
#define SIGN_BIT 0x80000000U
#define truth(condition) ((condition) ? (vfloat)1.0f : (vfloat)0.0f)

/* In the open interval (0, 1). */
INLINE vfloat uniform_of(vuint word)
{
    return float_from_bits(word >> 9 | 0x3F800000U) - 0x1.fffffep-1f;
}

INLINE vfloat cw_abs(vfloat x)
{
    return float_from_bits(bits_of(x) & ~SIGN_BIT);
}

/* These two return `a` if either argument is NaN. */
INLINE vfloat cw_min(vfloat a, vfloat b)
{
    return b < a ? b : a;
}

INLINE vfloat cw_max(vfloat a, vfloat b)
{
    return b > a ? b : a;
}

INLINE vfloat times_sign_of(vfloat value, vfloat other)
{
    return float_from_bits(bits_of(value) ^ (bits_of(other) & SIGN_BIT));
}

/* Newton's method for 1/b. The first estimate comes from negating b's exponent bits. */
INLINE vfloat cw_divide(vfloat a, vfloat b)
{
    const vfloat size = cw_abs(b);
    vfloat inverse = float_from_bits(0x7EF311C7U - bits_of(b));
    inverse = FMA(FMA(-b, inverse, 1.0f), inverse, inverse);
    inverse = FMA(FMA(-b, inverse, 1.0f), inverse, inverse);
    inverse = FMA(FMA(-b, inverse, 1.0f), inverse, inverse);
    inverse = size > 0x1p125f ? (vfloat)0.0f : inverse;
    inverse = size < TINY ? times_sign_of(INFINITY, b) : inverse;
    const vfloat rough = a * inverse, fine = FMA(FMA(-b, rough, a), inverse, rough);
    return fine == fine ? fine : rough;
}

INLINE vfloat cw_sqrt(vfloat x)
{
    const vfloat estimate = float_from_bits(0x5F375A86U - (bits_of(x) >> 1));
    vfloat root = x * estimate, half_inverse = 0.5f * estimate;
    for (int round = 0; round < 2; round++) {
        const vfloat error = FMA(-root, half_inverse, 0.5f);
        root = FMA(root, error, root);
        half_inverse = FMA(half_inverse, error, half_inverse);
    }
    root = FMA(FMA(-root, root, x), half_inverse, root);
    root = x == INFINITY ? x : root;
    return x < TINY ? (x > -TINY ? (vfloat)0.0f : (vfloat)NAN) : root;
}

/* 2 to the power of high + low, where `low` is a small correction. */
INLINE vfloat power_of_two(vfloat high, vfloat low)
{
    const vfloat whole = cw_round(cw_min(127.0f, cw_max(-126.0f, high))),
                 rest = (high - whole) + low;
    vfloat sum = FMA(0.000154531634f, rest, 0.00133908633f);
    sum = FMA(sum, rest, 0.00961808302f);
    sum = FMA(sum, rest, 0.0555035695f);
    sum = FMA(sum, rest, 0.240226507f);
    sum = FMA(sum, rest, 0.693147182f);
    const vfloat power =
        FMA(sum, rest, 1.0f) * float_from_bits((vuint)convert(whole + 127.0f, uint) << 23);
    return high < -125.0f ? (vfloat)0.0f : high > 127.5f ? (vfloat)INFINITY : power;
}

INLINE vfloat cw_exp(vfloat x)
{
    const vfloat high = x * LOG2_E;
    return power_of_two(high, FMA(x, LOG2_E_LOW, FMA(x, LOG2_E, -high)));
}

/* Splits ln x: it equals the result plus *twos times ln 2. */
INLINE vfloat log_in_parts(vfloat x, vfloat *twos)
{
    const vuint shifted = bits_of(x) + (0x3F800000U - 0x3F3504F3U);
    const vfloat rest = float_from_bits((shifted & 0x7FFFFFU) + 0x3F3504F3U) - 1.0f;
    *twos = convert(signed_of(shifted >> 23) - 127, float);
    vfloat sum = FMA(-0.0767364129f, rest, 0.127226725f);
    sum = FMA(sum, rest, -0.13127555f);
    sum = FMA(sum, rest, 0.142048553f);
    sum = FMA(sum, rest, -0.166266456f);
    sum = FMA(sum, rest, 0.200012341f);
    sum = FMA(sum, rest, -0.250007808f);
    sum = FMA(sum, rest, 0.333333313f);
    sum = FMA(sum, rest, -0.49999997f);
    sum = x < INFINITY ? FMA(sum * rest, rest, rest) : x;
    return x < TINY ? (x > -TINY ? (vfloat)-INFINITY : (vfloat)NAN) : sum;
}

INLINE vfloat cw_log(vfloat x)
{
    vfloat twos;
    const vfloat rest = log_in_parts(x, &twos);
    return FMA(twos, LN_2, rest);
}

INLINE vmask is_odd(vfloat whole)
{
    return cw_floor(0.5f * whole) != 0.5f * whole;
}

INLINE vfloat cw_pow(vfloat a, vfloat b)
{
    vfloat twos;
    const vfloat rest = log_in_parts(cw_abs(a), &twos) * LOG2_E, high = b * (twos + rest);
    const vfloat size = power_of_two(high, FMA(b, rest, FMA(b, twos, -high)));
    const vfloat of_negative = cw_floor(b) != b ? (vfloat)NAN : is_odd(b) ? -size : size;
    return b == 0.0f ? (vfloat)1.0f : a <= -TINY ? of_negative : size;
}

INLINE vfloat less_half_turns(vfloat x, vfloat count)
{
    return FMA(-count, PI_LOW, FMA(-count, PI_MIDDLE, FMA(-count, PI_HIGH, x)));
}

/*
 * sin(x + lead*pi). Whole turns are subtracted first, so that an angle of 2^32 still gives four
 * correct digits.
 */
INLINE vfloat sine_ahead(vfloat x, float lead)
{
    const vfloat near = less_half_turns(x, 2.0f * cw_round(x * (0.5f * INVERSE_PI)));
    const vfloat halves = cw_round(FMA(near, INVERSE_PI, lead));
    const vfloat rest = cw_min(cw_max(less_half_turns(near, halves - lead), -1.58f), 1.58f),
                 square = rest * rest;
    vfloat sum = FMA(-2.40801903e-08f, square, 2.75364641e-06f);
    sum = FMA(sum, square, -0.000198410868f);
    sum = FMA(sum, square, 0.00833333284f);
    sum = FMA(sum, square, -0.166666672f);
    sum = FMA(sum * square, rest, rest);
    return is_odd(halves) ? -sum : sum;
}

INLINE vfloat cw_sin(vfloat x)
{
    return sine_ahead(x, 0.0f);
}

INLINE vfloat cw_cos(vfloat x)
{
    return sine_ahead(x, 0.5f);
}

INLINE vfloat cw_sinh(vfloat x)
{
    const vfloat square = x * x;
    vfloat sum = FMA(2.75573192e-06f, square, 0.000198412698f);
    sum = FMA(sum, square, 0.00833333333f);
    sum = FMA(sum, square, 0.166666667f);
    return square < 1.0f ? FMA(sum * square, x, x) : 0.5f * (cw_exp(x) - cw_exp(-x));
}

INLINE vfloat cw_atan2(vfloat y, vfloat x)
{
    const vfloat across = cw_abs(x), up = cw_abs(y), longer = across > up ? across : up;
    const vfloat slope =
        longer < TINY ? (vfloat)0.0f : cw_divide(across > up ? up : across, longer);
    const vfloat square = slope * slope;
    vfloat angle = FMA(-0.00238699722f, square, 0.0135077713f);
    angle = FMA(angle, square, -0.0358715393f);
    angle = FMA(angle, square, 0.0625016913f);
    angle = FMA(angle, square, -0.0865688026f);
    angle = FMA(angle, square, 0.110337645f);
    angle = FMA(angle, square, -0.142785683f);
    angle = FMA(angle, square, 0.199997395f);
    angle = FMA(angle, square, -0.333333313f);
    angle = FMA(angle * square, slope, slope);
    angle = up > across && up >= TINY ? 0.5f * PI_HIGH - angle : angle;
    angle = x <= -TINY ? PI_HIGH - angle : angle;
    return y <= -TINY ? -angle : angle;
}

/* A fixed pseudo-random number in (0, 1) for each whole number: the usual hash of lattice noise. */
INLINE vfloat cw_hash(vfloat whole)
{
    const vfloat bounded = cw_min(0x1p30f, cw_max(-0x1p30f, whole));
    const vuint size = convert(cw_abs(bounded), uint);
    vuint n = bounded < 0.0f ? 0U - size : size;
    n ^= n << 13;
    return uniform_of((n * (n * n * 15731U + 789221U) + 1376312589U) << 1);
}
