/* Colours, and the table that turns a colour coordinate in [0, 1] into one. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

enum { PALETTE_SIZE = 1024 };

/* sRGB as it is stored, from 0 to 1. */
struct color {
    float rgb[3];
};

struct palette {
    struct color entry[PALETTE_SIZE];
};

struct palette_stop {
    double at;
    struct color color;
};

/* "#rgb", "#rrggbb", or black, white, dark or light. */
bool color_parse(const char *text, struct color *color);
float color_lightness(struct color color);

/* The stops are in order. With `stepped` they are not blended: each gets an equal part. */
void palette_from_stops(struct palette *palette, const struct palette_stop *stops, size_t count,
                        bool stepped);
size_t palette_index(double coordinate);

struct named_palette {
    const char *name, *stops;
};

/* The first is the default; a NULL name ends the list. */
extern const struct named_palette NAMED_PALETTES[];
