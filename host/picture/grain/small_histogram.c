#include "picture/grain/small_histogram.h"

#include <stdlib.h>
#include <string.h>

static size_t count_sums(const struct small_histogram *small_histogram)
{
    return (size_t)small_histogram->width * small_histogram->height * small_histogram->channels;
}

static uint64_t *cell_of(const struct small_histogram *small_histogram, uint32_t x, uint32_t y)
{
    return small_histogram->sums +
           ((size_t)y * small_histogram->width + x) * small_histogram->channels;
}

/* The bytes that one row of a tile has within the small histogram. */
static size_t row_bytes(const struct small_histogram *small_histogram, uint32_t column)
{
    return sizeof(uint64_t) * small_histogram->channels *
           MIN(TILE, small_histogram->width - column * TILE);
}

struct small_histogram small_histogram_make(uint32_t width, uint32_t height, unsigned channels)
{
    struct small_histogram small_histogram = {width, height, channels};
    small_histogram.sums = NEW(uint64_t, count_sums(&small_histogram));
    return small_histogram;
}

void small_histogram_free(struct small_histogram *small_histogram)
{
    free(small_histogram->sums);
    *small_histogram = (struct small_histogram){0};
}

void small_histogram_add_tile(struct small_histogram *small_histogram, uint32_t column,
                              uint32_t row, const uint64_t *tile, bool subtracts)
{
    const size_t count = row_bytes(small_histogram, column) / sizeof *tile;
    for (uint32_t y = 0; tile && y < TILE && row * TILE + y < small_histogram->height; y++) {
        uint64_t *to = cell_of(small_histogram, column * TILE, row * TILE + y);
        const uint64_t *from = tile + (size_t)y * TILE * small_histogram->channels;
        for (size_t k = 0; k < count; k++)
            to[k] += subtracts ? -from[k] : from[k];
    }
}

struct small_histogram small_histogram_copy(const struct small_histogram *small_histogram)
{
    const struct small_histogram copy = small_histogram_make(
        small_histogram->width, small_histogram->height, small_histogram->channels);
    memcpy(copy.sums, small_histogram->sums, count_sums(&copy) * sizeof *copy.sums);
    return copy;
}

struct small_histogram small_histogram_difference(const struct small_histogram *whole,
                                                  const struct small_histogram *part)
{
    const struct small_histogram rest =
        small_histogram_make(whole->width, whole->height, whole->channels);
    for (size_t k = 0; k < count_sums(whole); k++)
        rest.sums[k] = whole->sums[k] - part->sums[k];
    return rest;
}

struct small_histogram small_histogram_halved(const struct small_histogram *small_histogram)
{
    const struct small_histogram half = small_histogram_make(
        small_histogram->width / 2, small_histogram->height / 2, small_histogram->channels);
    for (uint32_t y = 0; y < 2 * half.height; y++)
        for (uint32_t x = 0; x < 2 * half.width; x++)
            for (unsigned channel = 0; channel < small_histogram->channels; channel++)
                cell_of(&half, x / 2, y / 2)[channel] += cell_of(small_histogram, x, y)[channel];
    return half;
}

struct strip small_histogram_strip(const struct small_histogram *small_histogram, uint32_t index)
{
    struct strip strip =
        strip_make(index, DIVIDE_UP(small_histogram->width, TILE), small_histogram->channels);
    for (uint32_t column = 0; column < strip.columns; column++)
        for (uint32_t y = 0; y < TILE && index * TILE + y < small_histogram->height; y++)
            memcpy(strip_tile(&strip, column) + (size_t)y * TILE * small_histogram->channels,
                   cell_of(small_histogram, column * TILE, index * TILE + y),
                   row_bytes(small_histogram, column));
    return strip;
}
