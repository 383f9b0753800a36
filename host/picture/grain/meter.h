/*
 * The *grain meter* watches some tiles that stand for the whole picture. Their sums are copied
 * side by side into small histograms, which it develops and compares.
 */
#pragma once

#include "picture/grain/grain.h"

enum { GRAIN_METER_TILES = 192 };

struct tile_place {
    uint32_t column, strip;
};

struct grain_meter {
    struct canvas canvas;
    unsigned channels;
    uint32_t count;
    struct tile_place tiles[GRAIN_METER_TILES]; /* in the order of the strips */
    float weights[GRAIN_METER_TILES];           /* how many tiles each stands for */
};

/* Chooses tiles in proportion to `chances`, which has a number for each tile of the canvas. */
struct grain_meter grain_meter_make(const struct canvas *canvas, unsigned channels,
                                    const float *chances);

/* An empty copy of the tiles, which the caller frees. */
struct small_histogram grain_meter_blank(const struct grain_meter *meter);
uint64_t grain_meter_copy_bytes(const struct grain_meter *meter);

/* Adds the meter's tiles to a copy, or subtracts them. It wants only the strips that have any. */
struct grain_meter_sink {
    struct strip_sink sink;
    const struct grain_meter *meter;
    struct small_histogram *copy;
    bool subtracts;
};
struct grain_meter_sink grain_meter_sink(const struct grain_meter *meter,
                                         struct small_histogram *copy, bool subtracts);

/* `pictures_differ` for two copies. `exposing` is that of the whole picture. */
struct difference grain_meter_compare(const struct grain_meter *meter,
                                      const struct small_histogram *first,
                                      const struct small_histogram *second, double second_scale,
                                      struct exposing exposing);
