/* Philox4x32-10 (Salmon, Moraes, Dror and Shaw, 2011): four random words for each counter. */

enum { PHILOX_ROUNDS = 10 };

struct block {
    vuint word[4];
};

/*
 * A block between two rounds, as its even and its odd lanes. Each word is the low half of a 64-bit
 * lane, so that it can be multiplied without unpacking. The high halves are ignored.
 */
struct philox {
    vwide even[4], odd[4];
};

INLINE struct philox philox_begin(struct block counter)
{
    struct philox state;
#pragma unroll
    for (int k = 0; k < 4; k++) {
        state.even[k] = even_lanes(counter.word[k]);
        state.odd[k] = odd_lanes(counter.word[k]);
    }
    return state;
}

INLINE void mix_words(vwide word[4], uint key_low, uint key_high)
{
    const vwide first = (word[0] & 0xFFFFFFFFUL) * 0xD2511F53UL,
                second = (word[2] & 0xFFFFFFFFUL) * 0xCD9E8D57UL;
    word[0] = second >> 32 ^ word[1] ^ (ulong)key_low;
    word[1] = second;
    word[2] = first >> 32 ^ word[3] ^ (ulong)key_high;
    word[3] = first;
}

/* The even and odd lanes are independent, so each hides the latency of the other's products. */
INLINE void philox_round(struct philox *state, uint round, uint key_low, uint key_high)
{
    mix_words(state->even, key_low + round * 0x9E3779B9U, key_high + round * 0xBB67AE85U);
    mix_words(state->odd, key_low + round * 0x9E3779B9U, key_high + round * 0xBB67AE85U);
}

INLINE struct block philox_end(const struct philox *state)
{
    struct block block;
#pragma unroll
    for (int k = 0; k < 4; k++)
        block.word[k] = join_lanes(state->even[k], state->odd[k]);
    return block;
}

INLINE struct block philox(struct block counter, uint key_low, uint key_high)
{
    struct philox state = philox_begin(counter);
#pragma unroll
    for (uint round = 0; round < PHILOX_ROUNDS; round++)
        philox_round(&state, round, key_low, key_high);
    return philox_end(&state);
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
