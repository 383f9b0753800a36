#include "picture/grain/meter.h"

#include <math.h>

/* Strips are picked in proportion to their tiles, so that every tile has the same chance. */
void grain_meter_open(struct grain_meter *grain_meter, const bool *reached, const size_t *before,
                      uint32_t strips, unsigned channels)
{
    *grain_meter = (struct grain_meter){.reached = reached,
                                        .strip_count = before[strips] ? GRAIN_METER_STRIPS : 0};
    for (uint32_t k = 0, strip = 0; k < grain_meter->strip_count; k++) {
        while (before[strip + 1] <= (2 * k + 1) * before[strips] / (2 * (size_t)GRAIN_METER_STRIPS))
            strip++;
        grain_meter->strips[k] = strip;
    }
    for (int time = 0; time < GRAIN_TIMES; time++)
        grain_meter->copies[time] =
            small_histogram_make(GRAIN_METER_COLUMNS * TILE, GRAIN_METER_STRIPS * TILE, channels);
}

void grain_meter_close(struct grain_meter *grain_meter)
{
    small_histogram_free(&grain_meter->copies[GRAIN_AT_HALF]);
    small_histogram_free(&grain_meter->copies[GRAIN_AT_END]);
    *grain_meter = (struct grain_meter){0};
}

uint64_t grain_meter_bytes(const struct grain_meter *grain_meter)
{
    const struct small_histogram *small_histogram = grain_meter->copies;
    return 2 * sizeof(uint64_t) * small_histogram->width * small_histogram->height *
           small_histogram->channels;
}

/*
 * The tiles are taken at even spaces along the strip. The offset of the first differs from strip to
 * strip, by the golden ratio, so that the chosen tiles do not line up in columns.
 */
static void keep_tiles(struct grain_meter *grain_meter, uint32_t k, const struct strip *strip)
{
    const bool *reached = grain_meter->reached + (size_t)strip->index * strip->columns;
    const double start = fmod(0.5 + 0.6180339887 * k, 1);
    double tiles = 0;
    for (uint32_t column = 0; column < strip->columns; column++)
        tiles += reached[column];
    for (uint32_t column = 0, passed = 0, taken = 0; column < strip->columns; column++) {
        passed += reached[column];
        for (; taken < GRAIN_METER_COLUMNS &&
               (taken + start) * tiles < passed * (double)GRAIN_METER_COLUMNS;
             taken++)
            small_histogram_put_tile(&grain_meter->copies[grain_meter->time], taken, k,
                                     strip->tiles[column]);
    }
    grain_meter->has_seen[grain_meter->time][k] = true;
}

static bool take(struct strip_sink *sink, struct strip *strip, struct error *error)
{
    struct grain_meter *grain_meter = (struct grain_meter *)sink;
    (void)error;
    for (uint32_t k = 0; k < grain_meter->strip_count; k++)
        if (grain_meter->strips[k] == strip->index)
            keep_tiles(grain_meter, k, strip);
    return true;
}

static bool wants(const struct strip_sink *sink, uint32_t index)
{
    const struct grain_meter *grain_meter = (const struct grain_meter *)sink;
    for (uint32_t k = 0; k < grain_meter->strip_count; k++)
        if (grain_meter->strips[k] == index)
            return true;
    return false;
}

struct strip_sink *grain_meter_sink(struct grain_meter *grain_meter, enum grain_time time)
{
    grain_meter->sink = (struct strip_sink){take, .wants = wants};
    grain_meter->time = time;
    return &grain_meter->sink;
}

/*
 * Each half is developed as if its hits counted twice, so that it is exposed and smoothed as the
 * whole is. Twice the samples then have 1 / sqrt(2) of its grain.
 */
double grain_meter_grain(const struct grain_meter *grain_meter, struct exposing exposing)
{
    bool complete = grain_meter->strip_count > 0;
    for (uint32_t k = 0; k < grain_meter->strip_count; k++)
        complete = complete && grain_meter->has_seen[GRAIN_AT_HALF][k] &&
                   grain_meter->has_seen[GRAIN_AT_END][k];
    if (!complete)
        return NAN;
    struct small_histogram second = small_histogram_difference(&grain_meter->copies[GRAIN_AT_END],
                                                               &grain_meter->copies[GRAIN_AT_HALF]);
    exposing.hit_scale *= 2;
    const double of_half = grain_of_pair(&grain_meter->copies[GRAIN_AT_HALF], &second, &exposing);
    small_histogram_free(&second);
    return of_half / M_SQRT2;
}
