#include "grain/sheet.h"

#include <stdlib.h>
#include <string.h>

static size_t count_sums(const struct sheet *sheet)
{
    return (size_t)sheet->width * sheet->height * sheet->channels;
}

static uint64_t *cell_of(const struct sheet *sheet, uint32_t x, uint32_t y)
{
    return sheet->sums + ((size_t)y * sheet->width + x) * sheet->channels;
}

/* The bytes that one row of a tile has within the sheet. */
static size_t row_bytes(const struct sheet *sheet, uint32_t column)
{
    return sizeof(uint64_t) * sheet->channels * MIN(TILE, sheet->width - column * TILE);
}

struct sheet sheet_make(uint32_t width, uint32_t height, unsigned channels)
{
    struct sheet sheet = {width, height, channels};
    sheet.sums = NEW(uint64_t, count_sums(&sheet));
    return sheet;
}

void sheet_free(struct sheet *sheet)
{
    free(sheet->sums);
    *sheet = (struct sheet){0};
}

void sheet_put_tile(struct sheet *sheet, uint32_t column, uint32_t row, const uint64_t *tile)
{
    for (uint32_t y = 0; y < TILE && row * TILE + y < sheet->height; y++) {
        uint64_t *to = cell_of(sheet, column * TILE, row * TILE + y);
        if (tile)
            memcpy(to, tile + (size_t)y * TILE * sheet->channels, row_bytes(sheet, column));
        else
            memset(to, 0, row_bytes(sheet, column));
    }
}

struct sheet sheet_difference(const struct sheet *whole, const struct sheet *part)
{
    const struct sheet rest = sheet_make(whole->width, whole->height, whole->channels);
    for (size_t k = 0; k < count_sums(whole); k++)
        rest.sums[k] = whole->sums[k] - part->sums[k];
    return rest;
}

struct sheet sheet_halved(const struct sheet *sheet)
{
    const struct sheet half = sheet_make(sheet->width / 2, sheet->height / 2, sheet->channels);
    for (uint32_t y = 0; y < 2 * half.height; y++)
        for (uint32_t x = 0; x < 2 * half.width; x++)
            for (unsigned channel = 0; channel < sheet->channels; channel++)
                cell_of(&half, x / 2, y / 2)[channel] += cell_of(sheet, x, y)[channel];
    return half;
}

struct strip sheet_strip(const struct sheet *sheet, uint32_t index)
{
    struct strip strip = strip_make(index, DIVIDE_UP(sheet->width, TILE), sheet->channels);
    for (uint32_t column = 0; column < strip.columns; column++)
        for (uint32_t y = 0; y < TILE && index * TILE + y < sheet->height; y++)
            memcpy(strip_tile(&strip, column) + (size_t)y * TILE * sheet->channels,
                   cell_of(sheet, column * TILE, index * TILE + y), row_bytes(sheet, column));
    return strip;
}
