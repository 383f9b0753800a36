/* Whether a flame must be walked in space. Most can be drawn flat, exactly, and pay nothing. */
#pragma once

#include "readers/flame/xforms.h"

struct depth_needs {
    bool xforms, finals;
};

struct depth_needs flame_depth_needs(const struct flame_reader *reader, const layer_list *layers,
                                     bool camera_sees_depth);
