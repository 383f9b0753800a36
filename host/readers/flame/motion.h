/* JWildfire's motion curves. One that is switched on replaces its attribute, even in a still. */
#pragma once

#include "readers/flame/reader.h"

/* Writes each curve's value at the flame's `frame` into the attribute that it moves. */
void flame_apply_motion(struct flame_reader *reader, struct element *element);
