#include "model/scene/palette.h"

#include <stdlib.h>
#include <string.h>

#include "base/memory.h"

const struct named_palette NAMED_PALETTES[] = {
    {"aurora", "#2d5bd6, #12a8b4, #3fd07a, #c8e84c, #ffd257, #ff7a52"},
    {"forest", "#0e5a3c, #2f9447, #7cc843, #d6e765, #fff3b5"},
    {"ember", "#5c1040, #c2253c, #f56a1e, #ffbd3c, #fff4cf"},
    {"autumn", "#6d1f1a, #c4451c, #ec8d22, #f2cd55, #93a63c"},
    {"ocean", "#182a80, #1668c4, #1fb2d6, #7fe8dc, #f2fff8"},
    {"frost", "#4c3fc9, #4d8cf5, #8fd3ff, #e6f8ff, #ffe2b8"},
    {"orchid", "#3a24a8, #8b35d1, #e4449c, #ff8f70, #ffe6a3"},
    {"gold", "#6a3a10, #b9781e, #eebb4d, #ffe9a8, #fffdf2"},
    {"spectrum", "#ff4747, #ffa030, #f2e73f, #48d95b, #2cc6e0, #4a68ff, #c24bf0"},
    {"ink", "#0b1230, #17407f, #11787d, #8d2747, #c4561d"},
    {"sepia", "#1e130c, #54301a, #8f5526, #b98443"},
    {NULL, NULL},
};

bool color_parse(const char *text, struct color *color)
{
    static const char *const NAMES[][2] = {
        {"black", "#000"}, {"white", "#fff"}, {"dark", "#07080f"}, {"light", "#faf6ec"}};
    for (size_t i = 0; i < COUNT_OF(NAMES); i++)
        if (strcasecmp(text, NAMES[i][0]) == 0)
            text = NAMES[i][1];
    const size_t digits = text[0] == '#' ? strspn(text + 1, "0123456789abcdefABCDEF") : 0;
    if ((digits != 3 && digits != 6) || text[digits + 1])
        return false;
    const unsigned long packed = strtoul(text + 1, NULL, 16);
    const unsigned bits = digits == 3 ? 4 : 8, most = (1U << bits) - 1;
    for (unsigned channel = 0; channel < 3; channel++)
        color->rgb[channel] = (float)(packed >> bits * (2 - channel) & most) / (float)most;
    return true;
}

float color_lightness(struct color color)
{
    return 0.2126F * color.rgb[0] + 0.7152F * color.rgb[1] + 0.0722F * color.rgb[2];
}

void palette_from_stops(struct palette *palette, const struct palette_stop *stops, size_t count,
                        bool stepped)
{
    size_t next = 0;
    for (size_t i = 0; i < PALETTE_SIZE; i++) {
        /* Coordinates such as 0 and 1 are common, so they must get their colours exactly. */
        const double at = i + 1 < PALETTE_SIZE ? (double)i / PALETTE_SIZE : 1;
        while (next < count && stops[next].at <= at)
            next++;
        const struct palette_stop *low = &stops[next ? next - 1 : 0],
                                  *high = &stops[MIN(next, count - 1)];
        const float part = high == low ? 0 : (float)((at - low->at) / (high->at - low->at));
        for (int c = 0; c < 3; c++)
            palette->entry[i].rgb[c] =
                low->color.rgb[c] + part * (high->color.rgb[c] - low->color.rgb[c]);
        if (stepped)
            palette->entry[i] = stops[(2 * i + 1) * count / PALETTE_SIZE / 2].color;
    }
}

size_t palette_index(double coordinate)
{
    return coordinate > 0 ? (size_t)MIN(coordinate * PALETTE_SIZE, PALETTE_SIZE - 1) : 0;
}
