/* The colour curves of a look. */
#pragma once

#include "readers/scene/reader.h"

/* The look's colouring must have been read. */
void read_curves(struct reader *reader, const struct node *curves, struct look *look);
