/*
 * The counter-based generator Philox4x32-10 (Salmon, Moraes, Dror and Shaw, 2011).
 * kernels/philox.cl gives the same numbers on the device.
 */
#pragma once

#include <stdint.h>

struct philox_block {
    uint32_t word[4];
};

struct philox_block philox(struct philox_block counter, uint64_t key);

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
