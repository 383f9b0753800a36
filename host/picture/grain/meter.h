/*
 * The *grain meter* measures the grain that a render reaches. It copies some tiles from all over
 * the picture after half of the samples, and again after all. That gives two independent pictures
 * of half the samples each, which are developed and compared.
 */
#pragma once

#include "picture/grain/grain.h"

enum { GRAIN_METER_STRIPS = 16, GRAIN_METER_COLUMNS = 12 };

/* Empty when zeroed. */
struct grain_meter {
    uint32_t strips[GRAIN_METER_STRIPS], strip_count;
    struct small_histogram small_histograms[2]; /* at the half, and at the end */
    bool has_seen[2][GRAIN_METER_STRIPS];
};

/* Chooses the strips. `before` is that of `struct tile_map` in work/render/bands.h. */
void grain_meter_open(struct grain_meter *grain_meter, const size_t *before, uint32_t strips,
                      unsigned channels);
void grain_meter_close(struct grain_meter *grain_meter);
uint64_t grain_meter_bytes(const struct grain_meter *grain_meter);

/* Keeps tiles of the grain meter's strip number `k`. `reached` says which of them can be hit. */
void grain_meter_take(struct grain_meter *grain_meter, uint32_t k, bool at_end,
                      const struct strip *strip, const bool *reached);

/* `exposing` is that of the whole render. NaN unless every strip was seen both times. */
double grain_meter_grain(const struct grain_meter *grain_meter, struct exposing exposing);
