/* The colours of a flame's palette, in each of their encodings. */
#pragma once

#include "readers/flame/reader.h"

struct flame_color {
    double rgb[3]; /* from 0 to 255 */
    bool defined;
};

/* The owner frees `items`. */
typedef LIST(struct flame_color) flame_colors;

/* Those of the <flame> or a <layer>, with the gaps filled. Empty if it has none. */
flame_colors flame_read_colors(struct flame_reader *reader, const struct element *owner);

/* The colour at a coordinate from 0 to 1, by the program's rule. There must be some colours. */
struct flame_color flame_color_at(const struct flame_reader *reader, const flame_colors *colors,
                                  double coordinate, bool stepped);

/* As 0xRRGGBB. */
long flame_color_packed(struct flame_color color, double brightness);
