#include "grain/gauge.h"

#include <math.h>

/* Strips are picked in proportion to their tiles, so that every tile has the same chance. */
void gauge_open(struct gauge *gauge, const size_t *before, uint32_t strips, unsigned channels)
{
    *gauge = (struct gauge){.strip_count = before[strips] ? GAUGE_STRIPS : 0};
    for (uint32_t k = 0, strip = 0; k < gauge->strip_count; k++) {
        while (before[strip + 1] <= (2 * k + 1) * before[strips] / (2 * (size_t)GAUGE_STRIPS))
            strip++;
        gauge->strips[k] = strip;
    }
    for (int time = 0; time < 2; time++)
        gauge->sheets[time] = sheet_make(GAUGE_COLUMNS * TILE, GAUGE_STRIPS * TILE, channels);
}

void gauge_close(struct gauge *gauge)
{
    sheet_free(&gauge->sheets[0]);
    sheet_free(&gauge->sheets[1]);
    *gauge = (struct gauge){0};
}

uint64_t gauge_bytes(const struct gauge *gauge)
{
    const struct sheet *sheet = gauge->sheets;
    return 2 * sizeof(uint64_t) * sheet->width * sheet->height * sheet->channels;
}

/*
 * The tiles are taken at even spaces along the strip. The offset of the first differs from strip to
 * strip, by the golden ratio, so that the chosen tiles do not line up in columns.
 */
void gauge_take(struct gauge *gauge, uint32_t k, bool at_end, const struct strip *strip,
                const bool *reached)
{
    const double start = fmod(0.5 + 0.6180339887 * k, 1);
    double tiles = 0;
    for (uint32_t column = 0; column < strip->columns; column++)
        tiles += reached[column];
    for (uint32_t column = 0, passed = 0, taken = 0; column < strip->columns; column++) {
        passed += reached[column];
        for (; taken < GAUGE_COLUMNS && (taken + start) * tiles < passed * (double)GAUGE_COLUMNS;
             taken++)
            sheet_put_tile(&gauge->sheets[at_end], taken, k, strip->tiles[column]);
    }
    gauge->has_seen[at_end][k] = true;
}

/*
 * Each half is developed as if its hits counted twice, so that it is exposed and smoothed as the
 * whole is. Twice the samples then have 1 / sqrt(2) of its grain.
 */
double gauge_grain(const struct gauge *gauge, struct exposing exposing)
{
    bool complete = gauge->strip_count > 0;
    for (uint32_t k = 0; k < gauge->strip_count; k++)
        complete = complete && gauge->has_seen[0][k] && gauge->has_seen[1][k];
    if (!complete)
        return NAN;
    struct sheet second = sheet_difference(&gauge->sheets[1], &gauge->sheets[0]);
    exposing.hit_scale *= 2;
    const double of_half = grain_of_pair(&gauge->sheets[0], &second, &exposing);
    sheet_free(&second);
    return of_half / M_SQRT2;
}
