/* A flame's camera in space, and the flat one that follows it. */
#pragma once

#include "readers/flame/reader.h"

struct flame_frame {
    double size[2]; /* in pixels */
    double zoom;    /* in doublings */
    double scale;   /* pixels a unit, with the zoom */
};

struct flame_frame flame_read_frame(struct flame_reader *reader);
bool flame_camera_sees_depth(struct flame_reader *reader);

/* Adds the scene's `camera`, if it needs one, and its `plot` and `view`. */
void flame_write_camera(struct flame_reader *reader, const struct flame_frame *frame);
