#include "picture/tone/hit_ratios.h"

#include <math.h>

#include "base/memory.h"

enum { CODE_OF_1 = 128, CODES_AN_OCTAVE = 4 };

uint8_t hit_ratio_code(double ratio)
{
    return (uint8_t)CLAMP(round(CODE_OF_1 + CODES_AN_OCTAVE * log2(ratio)), 0, UINT8_MAX);
}

static float ratio_of_code(uint8_t code)
{
    static const float WITHIN_OCTAVE[CODES_AN_OCTAVE] = {1, 1.1892071F, 1.4142136F, 1.6817928F};
    return ldexpf(WITHIN_OCTAVE[code % CODES_AN_OCTAVE],
                  code / CODES_AN_OCTAVE - CODE_OF_1 / CODES_AN_OCTAVE);
}

uint8_t hit_ratios_code_at(const struct hit_ratios *ratios, const struct canvas *canvas, uint32_t x,
                           uint32_t y)
{
    const uint64_t column = (uint64_t)MIN(x, canvas->width - 1) * ratios->columns / canvas->width,
                   row = (uint64_t)MIN(y, canvas->height - 1) * ratios->rows / canvas->height;
    return ratios->codes[row * ratios->columns + column];
}

/* Along one axis: the blocks whose centres a cell lies between, and the share of the second. */
struct between {
    uint32_t first, second;
    float share;
};

static struct between blocks_around(int cell, uint32_t blocks, float blocks_a_cell)
{
    const float place = CLAMP(((float)cell + 0.5F) * blocks_a_cell - 0.5F, 0, (float)(blocks - 1));
    const uint32_t first = (uint32_t)place;
    return (struct between){first, MIN(first + 1, blocks - 1), place - (float)first};
}

static float blend(float first, float second, float share)
{
    return first * (1 - share) + second * share;
}

void hit_ratios_apply(const struct hit_ratios *ratios, const struct canvas *canvas, int left, int y,
                      int count, float *hits)
{
    const uint32_t columns = ratios->columns;
    if (!columns)
        return;
    const float columns_a_cell = (float)columns / (float)canvas->width;
    const struct between down =
        blocks_around(y, ratios->rows, (float)ratios->rows / (float)canvas->height);
    const uint8_t *above = ratios->codes + (size_t)down.first * columns,
                  *below = ratios->codes + (size_t)down.second * columns;
    float line[MOST_HIT_RATIO_SIDE] = {0};
    const uint32_t last = blocks_around(left + count, columns, columns_a_cell).second;
    for (uint32_t k = blocks_around(left, columns, columns_a_cell).first; k <= last; k++)
        line[k] = blend(ratio_of_code(above[k]), ratio_of_code(below[k]), down.share);
    for (int x = 0; x < count; x++) {
        const struct between across = blocks_around(left + x, columns, columns_a_cell);
        hits[x] *= blend(line[across.first], line[across.second], across.share);
    }
}
