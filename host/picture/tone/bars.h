/* A measure on the line, drawn as a bar chart. */
#pragma once

#include "picture/tone/cells.h"
#include "picture/tone/filter.h"

/* The largest first sum among the cells, which are all in the first strip. */
uint64_t bars_tallest(const struct cells *cells);

/* Draws a block of the chart. The scale is linear, and the tallest bar nearly fills the picture. */
void bars_draw(const struct cells *cells, uint64_t tallest, struct region pixels,
               const struct light_grid *grid);
