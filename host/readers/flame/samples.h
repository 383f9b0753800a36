/* How a flame is walked, and how many samples it gets. */
#pragma once

#include "readers/flame/camera.h"

/* Adds the scene's `walk` and `render`. The rest of the scene must be written. */
void flame_write_sampling(struct flame_reader *reader, const struct flame_frame *frame,
                          double copies, bool in_space);

/* Once the scene is whole: takes `revive` out again, if there is no room for it. */
void flame_make_room(struct flame_reader *reader);
