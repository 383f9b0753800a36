/* A measure on the line, drawn as a bar chart. */
#pragma once

#include "histogram/strip.h"
#include "image/tone.h"

/* Draws some rows of the picture. The tallest bar nearly fills it, and the scale is linear. */
void bars_draw(const struct tone *tone, const struct strip *strip, uint32_t top, uint32_t count,
               uint16_t *samples);
