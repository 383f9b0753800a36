/* A tile as it is stored: each channel's sums as variable-length numbers, deflated. */
#pragma once

#include <libdeflate.h>

#include "base/text.h"
#include "picture/histogram/strip.h"

enum { LONGEST_TILE_CODE = TILE_CELLS * CHANNELS_RGB * 11 };

/* Replaces the contents of `code`. */
void tile_encode(const uint64_t *tile, unsigned channels, struct libdeflate_compressor *compressor,
                 struct text *code);

/* Adds to the tile. False if the code is not that of one tile. */
bool tile_decode(const uint8_t *code, size_t length, unsigned channels,
                 struct libdeflate_decompressor *decompressor, uint64_t *tile);
