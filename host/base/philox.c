#include "base/philox.h"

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
