#include "picture/histogram/strip.h"

#include <stdlib.h>
#include <string.h>

struct strip strip_make(uint32_t index, uint32_t columns, unsigned channels)
{
    return (struct strip){index, columns, channels, NEW(uint64_t *, columns)};
}

void strip_free(struct strip *strip)
{
    for (uint32_t column = 0; column < strip->columns; column++)
        free(strip->tiles[column]);
    free(strip->tiles);
    *strip = (struct strip){0};
}

uint64_t *strip_tile(struct strip *strip, uint32_t column)
{
    if (!strip->tiles[column])
        strip->tiles[column] = NEW(uint64_t, (size_t)TILE_CELLS * strip->channels);
    return strip->tiles[column];
}

static uint64_t tile_hits(const uint64_t *sums, unsigned channels)
{
    uint64_t hits = 0;
    for (size_t cell = 0; cell < TILE_CELLS; cell++)
        hits += sums[cell * channels];
    return hits;
}

uint64_t strip_hits(const struct strip *strip)
{
    uint64_t hits = 0;
    for (uint32_t column = 0; column < strip->columns; column++)
        hits += strip->tiles[column] ? tile_hits(strip->tiles[column], strip->channels) : 0;
    return hits;
}

uint64_t strip_bytes_held(const struct strip *strip)
{
    uint64_t bytes = strip->columns * sizeof *strip->tiles;
    for (uint32_t column = 0; column < strip->columns; column++)
        bytes +=
            strip->tiles[column] ? (uint64_t)TILE_CELLS * strip->channels * sizeof(uint64_t) : 0;
    return bytes;
}
