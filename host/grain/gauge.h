/*
 * Measures the grain that a render reaches. Some tiles from all over the picture are kept as they
 * are after half of the samples, and after all; the two halves are then developed and compared.
 */
#pragma once

#include "grain/grain.h"

enum { GAUGE_STRIPS = 16, GAUGE_COLUMNS = 12 };

/* Empty when zeroed. */
struct gauge {
    uint32_t strips[GAUGE_STRIPS], strip_count;
    struct sheet sheets[2]; /* at the half, and at the end */
    bool has_seen[2][GAUGE_STRIPS];
};

/* `before` has, for each strip and then the end, the tiles above it that can be hit. */
void gauge_open(struct gauge *gauge, const size_t *before, uint32_t strips, unsigned channels);
void gauge_close(struct gauge *gauge);
uint64_t gauge_bytes(const struct gauge *gauge);

/* Keeps tiles of the gauge's strip number `k`. `reached` says which of them can be hit. */
void gauge_take(struct gauge *gauge, uint32_t k, bool at_end, const struct strip *strip,
                const bool *reached);

/* `exposing` is that of the whole render. NaN unless every strip was seen both times. */
double gauge_grain(const struct gauge *gauge, struct exposing exposing);
