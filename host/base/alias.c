#include "base/alias.h"

#include <math.h>
#include <stdlib.h>

#include "base/memory.h"

unsigned bits_for(size_t count)
{
    unsigned bits = 1;
    while ((size_t)1 << bits < count)
        bits++;
    return bits;
}

/* Turns the weights into integers that sum to 2^32. The rounding error goes to the heaviest. */
static void apportion(const double *weights, size_t count, int64_t *units)
{
    double total = 0;
    size_t heaviest = 0;
    for (size_t i = 0; i < count; i++) {
        total += weights[i];
        heaviest = weights[i] > weights[heaviest] ? i : heaviest;
    }
    int64_t left = INT64_C(1) << 32;
    for (size_t i = 0; i < count; i++) {
        units[i] = weights[i] > 0 ? MAX(llrint(weights[i] / total * 0x1p32), 1) : 0;
        left -= units[i];
    }
    units[heaviest] += left;
}

void alias_build(const double *weights, size_t count, unsigned bits, uint32_t *table)
{
    const uint32_t columns = 1U << bits;
    const int64_t full = INT64_C(1) << (32 - bits);
    int64_t *units = NEW(int64_t, columns);
    apportion(weights, count, units);

    uint32_t *short_of_full = NEW(uint32_t, columns), waiting = 0;
    for (uint32_t column = 0; column < columns; column++) {
        table[column] = column;
        if (units[column] < full)
            short_of_full[waiting++] = column;
    }
    /*
     * Each column that is short is topped up from one that has too much, which becomes its alias.
     */
    for (uint32_t donor = 0; waiting;) {
        while (units[donor] <= full)
            donor++;
        const uint32_t column = short_of_full[--waiting];
        table[column] = (uint32_t)units[column] << bits | donor;
        units[donor] -= full - units[column];
        if (units[donor] < full)
            short_of_full[waiting++] = donor;
    }
    free(short_of_full);
    free(units);
}
