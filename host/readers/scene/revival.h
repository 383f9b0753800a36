/*
 * The key `revive` of `walk`. A walker whose point has overflowed is *lost*: its steps are
 * spent unplotted until the next multiple of `revive`. Three places in its memory do that, so the
 * kernels need not know of it. They give such a walker a new point at once, as they always do.
 */
#pragma once

#include "readers/scene/step.h"

/* Call it before any map is read. */
void revival_read(struct reader *reader, const struct node *walk);

/* Marks the walker as lost if the map's image is too far out, or is no number. */
void revival_follow_map(struct reader *reader, struct formula *formula, struct step *step);

/* Counts a step, as part of the camera. Returns whether the point is to be hidden. */
expr_ref revival_follow_camera(struct reader *reader, struct formula *formula, struct step *seen);
