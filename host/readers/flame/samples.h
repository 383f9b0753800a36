/* How a flame is walked, and how many samples it gets. */
#pragma once

#include "readers/flame/camera.h"

/* Adds the scene's `walk` and `render`. The rest of the scene must be written. */
void flame_write_sampling(struct flame_reader *reader, const struct flame_frame *frame,
                          bool in_space);
