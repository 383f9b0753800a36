/* Options, written into a scene's document. A wrong value shows when the scene is read. */
#pragma once

#include "readers/scene/read_scene.h"

/* `option` is the key, with - for _. */
void override_key(struct document *document, const char *section, const char *option,
                  const char *value);

/* The parameter must be one that the scene has. */
bool override_parameter(struct document *document, const char *name, const char *value,
                        struct error *error);

/* Sets a parameter or any other value of the scene: see readers/scene/path.h. */
bool override_path(struct document *document, const char *path, const char *value,
                   struct error *error);

/* "PATH=VALUE". */
bool override_assignment(struct document *document, const char *assignment, struct error *error);

/* "X0:X1,Y0:Y1", or "X0:X1". */
bool override_view(struct document *document, const char *view, struct error *error);
void override_view_exactly(struct document *document, const struct view *view, unsigned shown);
void override_states(struct document *document, const char *const *states, size_t count);
