/* The shapes that JWildfire's depth of field gives to a point that is out of focus. */
#pragma once

#include "readers/flame/reader.h"

void flame_write_blur_shape(struct flame_reader *reader, struct node *camera);
