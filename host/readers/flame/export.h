/* Writes a scene as a flame, by the rules of the program whose dialect it has. */
#pragma once

#include "model/scene/scene.h"
#include "readers/scene/document.h"

/* A flame must state these, which a scene may leave to be found. */
struct flame_framing {
    struct view view;
    double brightness, knee;
};

/*
 * Fails, and names them, if the scene's points depend on things that a flame cannot hold. What it
 * cannot hold of the look is named in a warning.
 */
bool flame_export(const struct document *document, const struct scene *scene,
                  struct flame_framing framing, struct text *xml, struct warnings *warnings,
                  struct error *error);
