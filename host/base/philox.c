#include "base/philox.h"

struct philox_block philox(struct philox_block counter, uint64_t key)
{
    uint32_t key_0 = (uint32_t)key, key_1 = (uint32_t)(key >> 32);
    for (int round = 0; round < 10; round++) {
        const uint32_t *word = counter.word;
        const uint64_t first = UINT64_C(0xD2511F53) * word[0];
        const uint64_t second = UINT64_C(0xCD9E8D57) * word[2];
        counter =
            (struct philox_block){{(uint32_t)(second >> 32) ^ word[1] ^ key_0, (uint32_t)second,
                                   (uint32_t)(first >> 32) ^ word[3] ^ key_1, (uint32_t)first}};
        key_0 += 0x9E3779B9;
        key_1 += 0xBB67AE85;
    }
    return counter;
}

uint64_t random_bits(struct random *random)
{
    /* The top bit of the last word keeps these counters apart from the walkers'. */
    const uint64_t block = random->drawn / 2, half = random->drawn++ % 2;
    if (half == 0)
        random->block = philox(
            (struct philox_block){{(uint32_t)block, (uint32_t)(block >> 32), (uint32_t)random->name,
                                   (uint32_t)(random->name >> 32) | 1U << 31}},
            random->key);
    return (uint64_t)random->block.word[2 * half] << 32 | random->block.word[2 * half + 1];
}

double random_uniform(struct random *random)
{
    return ((double)(random_bits(random) >> 12) + 0.5) * 0x1p-52;
}
