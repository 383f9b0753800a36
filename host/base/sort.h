/* Sorting into rising order. */
#pragma once

#include <stddef.h>
#include <stdint.h>

/* None of them may be NaN. */
void sort_numbers(double *numbers, size_t count);
void sort_keys(uint64_t *keys, size_t count);
