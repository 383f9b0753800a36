/*
 * The *grain meter* measures the grain that a render reaches. It copies some tiles from all over
 * the picture after half of the samples, and again after all. That gives two independent pictures
 * of half the samples each, which are developed and compared.
 */
#pragma once

#include "picture/grain/grain.h"

enum { GRAIN_METER_STRIPS = 16, GRAIN_METER_COLUMNS = 12 };

enum grain_time { GRAIN_AT_HALF, GRAIN_AT_END, GRAIN_TIMES };

/* Empty when zeroed. */
struct grain_meter {
    struct strip_sink sink;
    enum grain_time time; /* of the strips that the sink takes */
    const bool *reached;
    uint32_t strips[GRAIN_METER_STRIPS], strip_count;
    struct small_histogram copies[GRAIN_TIMES];
    bool has_seen[GRAIN_TIMES][GRAIN_METER_STRIPS];
};

/*
 * Chooses the strips. `reached` and `before` are those of `struct tile_map` in work/render/bands.h,
 * and `reached` must outlive the meter.
 */
void grain_meter_open(struct grain_meter *grain_meter, const bool *reached, const size_t *before,
                      uint32_t strips, unsigned channels);
void grain_meter_close(struct grain_meter *grain_meter);
uint64_t grain_meter_bytes(const struct grain_meter *grain_meter);

/* The sink for the strips as they are at that time. It wants only the chosen ones. */
struct strip_sink *grain_meter_sink(struct grain_meter *grain_meter, enum grain_time time);

/* `exposing` is that of the whole render. NaN unless every strip was seen both times. */
double grain_meter_grain(const struct grain_meter *grain_meter, struct exposing exposing);
