/* Every attribute of a flame is drawn, or is known not to matter, or is named in a warning. */
#pragma once

#include "readers/flame/reader.h"

/* Whether this is an attribute that we know and do not draw, and so no variation. */
bool flame_is_undrawn(const struct element *element, const char *name);

/* Names the elements and attributes that nothing has read, unless they are known not to matter. */
void flame_note_leftovers(struct flame_reader *reader);
