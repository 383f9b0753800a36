/*
 * Walker's alias method, exact to 2^-32 and in one word a column, for the host and the kernels.
 *
 * A table has 2^bits columns. The top bits of a random word pick the column and the rest are held
 * against its threshold. An entry is that threshold, shifted left by `bits`, and then the alias.
 */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* The fewest bits, and at least one, that can number `count` things. */
unsigned bits_for(size_t count);

/* Fills 2^bits entries. Every positive weight gets some chance; with none, outcome 0 gets all. */
void alias_build(const double *weights, size_t count, unsigned bits, uint32_t *table);

static inline uint32_t alias_pick(const uint32_t *table, unsigned bits, uint32_t word)
{
    const uint32_t column = word >> (32 - bits), mask = (1U << bits) - 1;
    return (word << bits | mask) < table[column] ? column : table[column] & mask;
}
