/* Words from tables into lanes, and from lanes into lists, by whatever the CPU does best. */

INLINE vuint gather(global const uint *table, vuint index)
{
#if defined(AVX512)
    return bits_of(__builtin_ia32_gathersiv16si((vint)0, (const void *)(size_t)table,
                                                signed_of(index), 0xFFFF, 4));
#else
    uint each[LANES];
    store_lanes(index, each);
#pragma unroll
    for (int lane = 0; lane < LANES; lane++)
        each[lane] = table[each[lane]];
    return load_lanes(each);
#endif
}

#if LANES == 4
#define EACH_QUAD(DO, k) DO(0, k)
#elif LANES == 8
#define EACH_QUAD(DO, k) DO(0, k), DO(4, k)
#else
#define EACH_QUAD(DO, k) DO(0, k), DO(4, k), DO(8, k), DO(12, k)
#endif
#define QUAD_OF_LANE(first, k) *(global const uint4 *)(table + each[first + k])
#define BY_ONES(first, k) first + k, LANES + first + k, first + k + 1, LANES + first + k + 1
#define BY_TWOS(first, k) first + k, first + k + 1, LANES + first + k, LANES + first + k + 1
#define INTERLEAVE(a, b, HOW, k) __builtin_shufflevector(a, b, EACH_QUAD(HOW, k))

/* Four gathers in one, of the words from `index` on. Each lane loads its four; then they trade. */
INLINE void gather_four(global const uint *table, vuint index, vuint words[4])
{
#if LANES == 1
    vstore4(*(global const uint4 *)(table + index), 0, words);
#else
    uint each[LANES];
    store_lanes(index, each);
    const vuint a = (vuint)(EACH_QUAD(QUAD_OF_LANE, 0)), b = (vuint)(EACH_QUAD(QUAD_OF_LANE, 1)),
                c = (vuint)(EACH_QUAD(QUAD_OF_LANE, 2)), d = (vuint)(EACH_QUAD(QUAD_OF_LANE, 3));
    const vuint ab_low = INTERLEAVE(a, b, BY_ONES, 0), ab_high = INTERLEAVE(a, b, BY_ONES, 2),
                cd_low = INTERLEAVE(c, d, BY_ONES, 0), cd_high = INTERLEAVE(c, d, BY_ONES, 2);
    words[0] = INTERLEAVE(ab_low, cd_low, BY_TWOS, 0);
    words[1] = INTERLEAVE(ab_low, cd_low, BY_TWOS, 2);
    words[2] = INTERLEAVE(ab_high, cd_high, BY_TWOS, 0);
    words[3] = INTERLEAVE(ab_high, cd_high, BY_TWOS, 2);
#endif
}

#if LANES > 1
/* Orders of lanes for SHIFTED, in which number LANES stands for zero. */
#define UP_ONE(first, k) LANES, first, first + 1, first + 2
#define UP_TWO(first, k) LANES, LANES, first, first + 1
#define FOUR_TIMES(lane) lane, lane, lane, lane
#define LAST_OF_BLOCK_BEFORE(first, k) FOUR_TIMES((first & k ? first / k * k - 1 : LANES))
#define LAST_OF_ALL(first, k) FOUR_TIMES(LANES - 1)
#define SHIFTED(values, HOW, k) INTERLEAVE(values, (vuint)0, HOW, k)

/* The largest of each lane and all before it: within fours, then across blocks of 4 and of 8. */
INLINE vuint running_maxima(vuint values)
{
    values = max(values, SHIFTED(values, UP_ONE, 0));
    values = max(values, SHIFTED(values, UP_TWO, 0));
    values = max(values, SHIFTED(values, LAST_OF_BLOCK_BEFORE, 4));
    return max(values, SHIFTED(values, LAST_OF_BLOCK_BEFORE, 8));
}

/* The last lane's value, in every lane. */
INLINE vuint last_lane(vuint values)
{
    return SHIFTED(values, LAST_OF_ALL, 0);
}
#endif

#if defined(AVX512)
#define ROW(table, k) ((global const int16 *)(table))[k]
#define PICK_OF_32(table, k, index)                                                                \
    __builtin_ia32_vpermi2vard512(ROW(table, k), index, ROW(table, k + 1))
#elif defined(AVX2) || defined(AVX2_TWICE)
#define PICK_OF_8(table, k, index)                                                                 \
    __builtin_ia32_permvarsi256(((global const int8 *)(table))[k], index)

/* A permutation within halves has four times the throughput of one across them, on AMD's Zen. */
INLINE int8 look_up_eight(global const uint *table, int8 at, uint size)
{
    if (size <= 4)
        return as_int8(
            __builtin_ia32_vpermilvarps256(((global const float4 *)table)->s01230123, at));
    if (size <= 8)
        return PICK_OF_8(table, 0, at);
    return at < 8 ? PICK_OF_8(table, 0, at) : PICK_OF_8(table, 1, at);
}
#endif

/* `size` is a constant. Small tables are picked from registers, and are padded to allow it. */
INLINE vuint look_up(global const uint *table, vuint index, uint size)
{
    const vint at = signed_of(index);
    if (size == 1)
        return table[0];
#if defined(AVX512)
    if (size <= 16)
        return bits_of(__builtin_ia32_permvarsi512(ROW(table, 0), at));
    if (size <= 32)
        return bits_of(PICK_OF_32(table, 0, at));
    if (size <= 64)
        return bits_of(at < 32 ? PICK_OF_32(table, 0, at) : PICK_OF_32(table, 2, at));
#elif defined(AVX2)
    if (size <= 16)
        return bits_of(look_up_eight(table, at, size));
#elif defined(AVX2_TWICE)
    if (size <= 16)
        return bits_of(
            (int16)(look_up_eight(table, at.lo, size), look_up_eight(table, at.hi, size)));
#elif LANES > 1
    if (size <= 4)
        return at < 2 ? (at == 0 ? (vuint)table[0] : (vuint)table[1])
                      : (at == 2 ? (vuint)table[2] : (vuint)table[3]);
#endif
    return gather(table, index);
}

#if defined(AVX2) || defined(AVX2_TWICE)
INLINE int8 pick_eight_of_16(const int8 *table, int8 at)
{
    return at < 8 ? __builtin_ia32_permvarsi256(table[0], at)
                  : __builtin_ia32_permvarsi256(table[1], at);
}
#endif

/* The same for a table of 16 words in a work-item's own memory. */
INLINE vuint pick_of_16(const vuint *table, vuint index)
{
#if defined(AVX512)
    return bits_of(__builtin_ia32_permvarsi512(signed_of(table[0]), signed_of(index)));
#elif defined(AVX2)
    return bits_of(pick_eight_of_16((const int8 *)table, signed_of(index)));
#elif defined(AVX2_TWICE)
    return bits_of((int16)(pick_eight_of_16((const int8 *)table, signed_of(index).lo),
                           pick_eight_of_16((const int8 *)table, signed_of(index).hi)));
#else
    uint each[LANES];
    store_lanes(index, each);
#pragma unroll
    for (int lane = 0; lane < LANES; lane++)
        each[lane] = ((const uint *)table)[each[lane]];
    return load_lanes(each);
#endif
}

#if defined(AVX2) || defined(AVX2_TWICE)
/* For each mask of eight lanes, the chosen ones: a hexadecimal digit each, from the right. */
#define FROM_LANE_0(later) later, (later) << 4
#define FROM_LANE_1(later) FROM_LANE_0(later), FROM_LANE_0((later) << 4 | 1)
#define FROM_LANE_2(later) FROM_LANE_1(later), FROM_LANE_1((later) << 4 | 2)
#define FROM_LANE_3(later) FROM_LANE_2(later), FROM_LANE_2((later) << 4 | 3)
#define FROM_LANE_4(later) FROM_LANE_3(later), FROM_LANE_3((later) << 4 | 4)
#define FROM_LANE_5(later) FROM_LANE_4(later), FROM_LANE_4((later) << 4 | 5)
#define FROM_LANE_6(later) FROM_LANE_5(later), FROM_LANE_5((later) << 4 | 6)
#define FROM_LANE_7(later) FROM_LANE_6(later), FROM_LANE_6((later) << 4 | 7)
constant int CHOSEN_LANES[256] = {FROM_LANE_7(0)};

INLINE uint store_chosen_of_eight(uint8 values, int8 chosen, uint *to)
{
    typedef int8 unaligned __attribute__((aligned(4)));
    const uint mask = __builtin_ia32_movmskps256(as_float8(chosen));
    const int8 digits = CHOSEN_LANES[mask];
    *(unaligned *)to =
        __builtin_ia32_permvarsi256(as_int8(values), digits >> (int8)(0, 4, 8, 12, 16, 20, 24, 28));
    return __builtin_popcount(mask);
}
#endif

/*
 * Writes the chosen lanes one after another, and maybe rubbish after them. Returns how many. Only
 * the sign bits of `chosen` count.
 */
INLINE uint store_chosen(vuint values, vmask chosen, uint *to)
{
#if defined(AVX512)
    typedef vint unaligned __attribute__((aligned(4)));
    const ushort mask = __builtin_ia32_cvtd2mask512(chosen);
    *(unaligned *)to =
        __builtin_ia32_compresssi512_mask(signed_of(values), signed_of(values), mask);
    return __builtin_popcount(mask);
#elif defined(AVX2)
    return store_chosen_of_eight(values, chosen, to);
#elif defined(AVX2_TWICE)
    const uint count = store_chosen_of_eight(values.lo, chosen.lo, to);
    return count + store_chosen_of_eight(values.hi, chosen.hi, to + count);
#else
    uint each[LANES], count = 0;
    int taken[LANES];
    store_lanes(values, each);
    store_lanes(chosen, taken);
    for (int lane = 0; lane < LANES; lane++) {
        to[count] = each[lane];
        count += taken[lane] < 0;
    }
    return count;
#endif
}
