/* The keys of a look that say which pixels there are, and how they are stored. */
#pragma once

#include "readers/scene/reader.h"

/* The look's supersampling must have been read. */
void read_print(struct reader *reader, const struct node *image, struct look *look);
