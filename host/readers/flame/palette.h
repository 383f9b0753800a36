/* From the colours of a flame's layers to the palette of a scene. */
#pragma once

#include "readers/flame/xforms.h"

void flame_write_palette(struct flame_reader *reader, const layer_list *layers, struct node *image);
