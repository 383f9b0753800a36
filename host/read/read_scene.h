/* From a tree of text to the model of a system. */
#pragma once

#include "read/document.h"
#include "scene/scene.h"

/* The scene keeps nothing of the document. Free it whether or not this succeeds. */
bool scene_read(struct scene *scene, const struct document *document, struct error *error);

/* The value of a parameter, as the scene would see it. */
bool scene_parameter(const struct document *document, const char *name, double *value,
                     struct error *error);
