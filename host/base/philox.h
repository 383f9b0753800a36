/*
 * The counter-based generator Philox4x32-10 (Salmon, Moraes, Dror and Shaw, 2011).
 * kernels/philox.cl gives the same numbers on the device.
 */
#pragma once

#include <stdint.h>

struct philox_block {
    uint32_t word[4];
};

/* Inline, so that a loop over counters can be vectorised. */
static inline struct philox_block philox(struct philox_block counter, uint64_t key)
{
    uint32_t key_0 = (uint32_t)key, key_1 = (uint32_t)(key >> 32);
#pragma GCC unroll 10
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

/*
 * A stream of random numbers for the host. `key` is the seed, and `name` tells apart the streams of
 * one seed. Set those two, and zero the rest.
 */
struct random {
    uint64_t key, name, drawn;
    struct philox_block block;
};

uint64_t random_bits(struct random *random);

/* In the open interval (0, 1). */
double random_uniform(struct random *random);
