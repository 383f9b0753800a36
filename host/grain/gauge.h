/*
 * The *gauge* measures the grain that a render reaches. It copies some tiles from all over the
 * picture after half of the samples, and again after all. That gives two independent pictures of
 * half the samples each, which are developed and compared.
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

/* Chooses the strips. `before` is that of `struct tile_map` in render/bands.h. */
void gauge_open(struct gauge *gauge, const size_t *before, uint32_t strips, unsigned channels);
void gauge_close(struct gauge *gauge);
uint64_t gauge_bytes(const struct gauge *gauge);

/* Keeps tiles of the gauge's strip number `k`. `reached` says which of them can be hit. */
void gauge_take(struct gauge *gauge, uint32_t k, bool at_end, const struct strip *strip,
                const bool *reached);

/* `exposing` is that of the whole render. NaN unless every strip was seen both times. */
double gauge_grain(const struct gauge *gauge, struct exposing exposing);
