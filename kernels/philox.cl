/* Philox4x32-10 (Salmon, Moraes, Dror and Shaw, 2011): four random words for each counter. */

struct block {
    vuint word[4];
};

INLINE struct block philox(struct block counter, uint key_low, uint key_high)
{
#pragma unroll
    for (uint round = 0; round < 10; round++) {
        vuint first_high, first_low, second_high, second_low;
        multiply_wide(0xD2511F53U, counter.word[0], &first_high, &first_low);
        multiply_wide(0xCD9E8D57U, counter.word[2], &second_high, &second_low);
        counter.word[0] = second_high ^ counter.word[1] ^ (key_low + round * 0x9E3779B9U);
        counter.word[1] = second_low;
        counter.word[2] = first_high ^ counter.word[3] ^ (key_high + round * 0xBB67AE85U);
        counter.word[3] = first_low;
    }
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
