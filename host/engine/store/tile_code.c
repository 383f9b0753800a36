#include "engine/store/tile_code.h"

#include <stdlib.h>

/* Seven bits a byte, the low ones first; the top bit says that more follow. */
static uint8_t *put_number(uint8_t *at, uint64_t number)
{
    for (; number >= 128; number >>= 7)
        *at++ = (uint8_t)(number | 128);
    *at++ = (uint8_t)number;
    return at;
}

/* NULL if the bytes run out, or make no number. */
static const uint8_t *get_number(const uint8_t *at, const uint8_t *end, uint64_t *number)
{
    *number = 0;
    for (unsigned shift = 0; at < end && shift < 64; shift += 7) {
        *number |= (uint64_t)(*at & 127) << shift;
        if (*at++ < 128)
            return at;
    }
    return NULL;
}

void tile_encode(const uint64_t *tile, unsigned channels, struct libdeflate_compressor *compressor,
                 struct text *code)
{
    uint8_t *plain = allocated(malloc((size_t)2 * LONGEST_TILE_CODE)),
            *packed = plain + LONGEST_TILE_CODE, *end = plain;
    for (unsigned channel = 0; channel < channels; channel++)
        for (size_t cell = 0; cell < TILE_CELLS; cell++)
            end = put_number(end, tile[cell * channels + channel]);
    code->length = 0;
    text_append(code, packed,
                libdeflate_deflate_compress(compressor, plain, (size_t)(end - plain), packed,
                                            LONGEST_TILE_CODE));
    free(plain);
}

bool tile_decode(const uint8_t *code, size_t length, unsigned channels,
                 struct libdeflate_decompressor *decompressor, uint64_t *tile)
{
    uint8_t *plain = allocated(malloc(LONGEST_TILE_CODE));
    size_t size = 0;
    const uint8_t *at =
        libdeflate_deflate_decompress(decompressor, code, length, plain, LONGEST_TILE_CODE,
                                      &size) == LIBDEFLATE_SUCCESS
            ? plain
            : NULL;
    for (unsigned channel = 0; channel < channels; channel++) {
        for (size_t cell = 0; at && cell < TILE_CELLS; cell++) {
            uint64_t number = 0;
            at = get_number(at, plain + size, &number);
            tile[cell * channels + channel] += number;
        }
    }
    const bool whole = at == plain + size;
    free(plain);
    return whole;
}
