/* From 16 bits to 8. The noise depends only on a pixel's place in the whole picture. */
#pragma once

#include <stdint.h>

/* Interleaved gradient noise (Jimenez), from 0 to 256. A colour that 8 bits can hold stays flat. */
static inline uint32_t dither_at(uint32_t x, uint32_t y)
{
    const uint32_t ramp = (x * 4398 + y * 383) & 0xFFFF;
    return (ramp * 13564 >> 8 & 0xFFFF) * 257 >> 16;
}

static inline uint8_t dithered(uint16_t sample, uint32_t noise)
{
    return (uint8_t)((sample + noise) / 257);
}
