/* Philox4x32-10 (Salmon, Moraes, Dror and Shaw, 2011): four random words for each counter. */

struct block {
    vuint word[4];
};

/*
 * The rounds work on 64-bit lanes, whose high halves hold rubbish, so that a product needs no
 * unpacking. Vectors go through them twice: once for the even lanes and once for the odd.
 */
#if LANES == 1
typedef ulong vwide;
#elif LANES == 4
typedef ulong2 vwide;
#define as_vwide as_ulong2
#elif LANES == 8
typedef ulong4 vwide;
#define as_vwide as_ulong4
#else
typedef ulong8 vwide;
#define as_vwide as_ulong8
#endif

INLINE void ten_rounds(vwide word[4], uint key_low, uint key_high)
{
#pragma unroll
    for (uint round = 0; round < 10; round++) {
        const vwide first = (word[0] & 0xFFFFFFFFUL) * 0xD2511F53UL,
                    second = (word[2] & 0xFFFFFFFFUL) * 0xCD9E8D57UL;
        word[0] = second >> 32 ^ word[1] ^ (ulong)(key_low + round * 0x9E3779B9U);
        word[1] = second;
        word[2] = first >> 32 ^ word[3] ^ (ulong)(key_high + round * 0xBB67AE85U);
        word[3] = first;
    }
}

INLINE struct block philox(struct block counter, uint key_low, uint key_high)
{
#if LANES == 1
    vwide words[] = {counter.word[0], counter.word[1], counter.word[2], counter.word[3]};
    ten_rounds(words, key_low, key_high);
#pragma unroll
    for (int k = 0; k < 4; k++)
        counter.word[k] = (uint)words[k];
#else
    vwide even[4], odd[4];
#pragma unroll
    for (int k = 0; k < 4; k++) {
        even[k] = as_vwide(counter.word[k]);
        odd[k] = even[k] >> 32;
    }
    ten_rounds(even, key_low, key_high);
    ten_rounds(odd, key_low, key_high);
#pragma unroll
    for (int k = 0; k < 4; k++)
        counter.word[k] = bits_of((even[k] & 0xFFFFFFFFUL) | odd[k] << 32);
#endif
    return counter;
}

/* Takes the first word, and moves the others up. */
INLINE vuint next_word(struct block *block)
{
    const vuint word = block->word[0];
    block->word[0] = block->word[1];
    block->word[1] = block->word[2];
    block->word[2] = block->word[3];
    return word;
}
