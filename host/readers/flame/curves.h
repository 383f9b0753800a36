/* The colour curves of Fractorium and Apophysis. */
#pragma once

#include "readers/flame/reader.h"

/* Adds the image's `curves`, unless they change nothing. */
void flame_write_curves(struct flame_reader *reader, struct node *image);
