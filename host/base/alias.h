/*
 * Walker's alias method draws from a discrete distribution with one random number and one table
 * look-up. The host builds the tables, and both it and the kernels draw from them. Probabilities
 * are exact to 2^-32.
 *
 * A table has 2^bits columns of 32 bits each. The top `bits` bits of the random number pick a
 * column. If its other bits are below that column's threshold, the outcome is the column itself,
 * and otherwise it is the column's alias. An entry has the threshold in its high bits and the alias
 * in its low `bits` bits.
 */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* The fewest bits, and at least one, that can number `count` things. */
unsigned bits_for(size_t count);

/*
 * Fills a table of 2^bits entries. No positive weight is rounded to a probability of 0. If all
 * weights are 0, outcome 0 is always drawn.
 */
void alias_build(const double *weights, size_t count, unsigned bits, uint32_t *table);

static inline uint32_t alias_pick(const uint32_t *table, unsigned bits, uint32_t word)
{
    const uint32_t column = word >> (32 - bits), mask = (1U << bits) - 1;
    return (word << bits | mask) < table[column] ? column : table[column] & mask;
}
