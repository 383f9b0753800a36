/*
 * Vector types and portability. A work-item runs LANES walkers side by side: 1 on a GPU, and as
 * many as its vectors hold on a CPU. The types whose names begin with v have an element for each
 * lane. All that differs between widths and between compilers is here and in shuffle.cl.
 *
 * True is 1 in a scalar `vmask` and -1 in a vector, so use one only with ?:, !, &&, || and
 * `any_lane`. Name nothing `channel` or `pipe`, which some compilers reserve.
 */
#pragma OPENCL FP_CONTRACT OFF

#define JOIN_NOW(a, b) a##b
#define JOIN(a, b) JOIN_NOW(a, b)
#if LANES == 1
#define WIDE(name) name
#define load_lanes(from) (*(from))
#define store_lanes(value, to) (*(to) = (value))
#define any_lane(mask) (mask)
#else
#define WIDE(name) JOIN(name, LANES)
#define load_lanes(from) WIDE(vload)(0, from)
#define store_lanes(value, to) WIDE(vstore)(value, 0, to)
#endif

typedef WIDE(float) vfloat;
typedef WIDE(uint) vuint;
typedef WIDE(ulong) vulong;
typedef WIDE(int) vint;
typedef WIDE(int) vmask;

/* Oclgrind cannot run the aliasing intrinsics that inlining leaves in the code. */
#if SIMULATED
#define INLINE static __attribute__((noinline))
#else
#define INLINE static inline __attribute__((always_inline))
#endif
#ifdef __clang__
#define RARELY(condition) __builtin_expect(condition, 0)
#define PREFETCH(address) __builtin_prefetch((const void *)(size_t)(address))
#else
#define RARELY(condition) (condition)
#define PREFETCH(address)
#endif
#define FMA(a, b, c) fma((vfloat)(a), (vfloat)(b), (vfloat)(c))
#define bits_of WIDE(as_uint)
#define float_from_bits WIDE(as_float)
#define signed_of WIDE(as_int)

#if NATIVE && defined(__AVX512DQ__) && LANES == 16
#define AVX512
#elif NATIVE && defined(__AVX2__) && LANES == 8
#define AVX2
#elif NATIVE && defined(__AVX2__) && LANES == 16
#define AVX2_TWICE
#endif

/*
 * A *pin* is an empty asm statement that claims to change a variable. The compiler must have
 * computed the value by then, and can assume nothing about it afterwards. So pins fix the order of
 * work. It is an `asm goto` that never jumps, because PoCL 4 to 6 crash on any other kind of asm.
 */
#if __clang_major__ >= 11
#define PIN(constraint, variable)                                                                  \
    do {                                                                                           \
        __label__ pinned;                                                                          \
        __asm__ goto("" : constraint(variable) : : : pinned);                                      \
    pinned:;                                                                                       \
    } while (0)
#else
#define PIN(constraint, variable) __asm__ volatile("" : constraint(variable))
#endif
#if defined(AVX512) || defined(AVX2)
#define PIN_VECTOR(variable) PIN("+v", variable)
#else
#define PIN_VECTOR(variable)
#endif
#if defined(AVX512) || defined(AVX2) || defined(AVX2_TWICE)
#define PIN_SCALAR(variable) PIN("+r", variable)
#else
#define PIN_SCALAR(variable)
#endif

/* Clang's builtins take a vector whole, where PoCL's functions split it into pieces. */
#if (defined(AVX512) || defined(AVX2) || defined(AVX2_TWICE)) && __clang_major__ >= 14
#define convert(value, type) __builtin_convertvector(value, JOIN(v, type))
#define cw_floor __builtin_elementwise_floor
#define cw_round __builtin_elementwise_roundeven
#define cw_trunc __builtin_elementwise_trunc
#else
#define convert(value, type) WIDE(JOIN(convert_, type))(value)
#define cw_floor floor
#define cw_round rint
#define cw_trunc trunc
#endif

#if defined(AVX512)
#define any_lane(mask) (__builtin_ia32_cvtd2mask512(mask) != 0)
#elif defined(AVX2)
#define any_lane(mask) (__builtin_ia32_movmskps256(as_float8(mask)) != 0)
#elif defined(AVX2_TWICE)
#define any_lane(mask) (__builtin_ia32_movmskps256(as_float8((mask).lo | (mask).hi)) != 0)
#elif LANES > 1
#define any_lane any
#endif

#if defined(AVX512) || defined(AVX2) || defined(AVX2_TWICE)
#define any_top_bit_of_four(words) (__builtin_ia32_movmskps(as_float4(words)) != 0)
#else
#define any_top_bit_of_four(words) any(as_int4(words))
#endif

/*
 * For Philox's products of 64 bits. `even_lanes` and `odd_lanes` put half of the lanes in the low
 * halves of a `vwide`, and `join_lanes` makes one `vuint` of the two again.
 */
#if LANES == 1
typedef ulong vwide;
#define even_lanes(values) (values)
#define odd_lanes(values) 0
#define join_lanes(even, odd) (uint)(even)
#else
#if LANES == 4
typedef ulong2 vwide;
#define EACH_PAIR(DO) DO(0), DO(2)
#elif LANES == 8
typedef ulong4 vwide;
#define EACH_PAIR(DO) DO(0), DO(2), DO(4), DO(6)
#else
typedef ulong8 vwide;
#define EACH_PAIR(DO) DO(0), DO(2), DO(4), DO(6), DO(8), DO(10), DO(12), DO(14)
#endif
#define ODD_TWICE(k) k + 1, k + 1
#define EVEN_OF_BOTH(k) k, LANES + k
#define even_lanes(values) __builtin_astype(values, vwide)
#define odd_lanes(values) even_lanes(__builtin_shufflevector(values, values, EACH_PAIR(ODD_TWICE)))
#define join_lanes(even, odd)                                                                      \
    __builtin_shufflevector(bits_of(even), bits_of(odd), EACH_PAIR(EVEN_OF_BOTH))
#endif

INLINE vuint lane_numbers(void)
{
    const uint numbers[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
    return load_lanes(numbers);
}

INLINE uint sum_of_lanes(vuint values)
{
    uint each[LANES], sum = 0;
    store_lanes(values, each);
    for (int lane = 0; lane < LANES; lane++)
        sum += each[lane];
    return sum;
}
