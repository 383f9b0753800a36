/*
 * A *strip* is one row of tiles. Histograms flow through the program strip by strip, from the top.
 */
#pragma once

#include "base/error.h"
#include "model/scene/canvas.h"

/* A tile is TILE x TILE cells by rows, and a cell is `channels` sums, the count first. */
struct strip {
    uint32_t index, columns;
    unsigned channels;
    uint64_t **tiles; /* NULL where there is no hit */
};

struct strip strip_make(uint32_t index, uint32_t columns, unsigned channels);

/* Harmless on a strip that is zeroed. */
void strip_free(struct strip *strip);

/* A tile to add to. It is allocated if the strip does not have it yet. */
uint64_t *strip_tile(struct strip *strip, uint32_t column);

uint64_t strip_hits(const struct strip *strip);

/* The memory that it takes now. */
uint64_t strip_bytes_held(const struct strip *strip);

/* NULL in an empty tile. `row` counts within the strip. */
static inline const uint64_t *strip_cell(const struct strip *strip, uint32_t x, uint32_t row)
{
    const uint64_t *tile = strip->tiles[x / TILE];
    return tile ? tile + (size_t)(row * TILE + x % TILE) * strip->channels : NULL;
}

/*
 * A *sink* is where results go: a file, an array, a measurement. This kind is given a histogram's
 * strips in order, by one thread at a time. It is the first member of each sink's own struct.
 */
struct strip_sink {
    /* The giver frees the strip. Only a sink that says so keeps it, and leaves it zeroed. */
    bool (*take)(struct strip_sink *sink, struct strip *strip, struct error *error);

    /* For a sink that a format has opened: commit after the last strip, and close in any case. */
    bool (*commit)(struct strip_sink *sink, struct error *error); /* may be NULL */
    void (*close)(struct strip_sink *sink);

    /* NULL, unless a renderer need read only some strips for it. */
    bool (*wants)(const struct strip_sink *sink, uint32_t index);
};
