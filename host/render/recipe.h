/* A recipe is a scene with the options written into it. Histograms and pictures carry theirs. */
#pragma once

#include "import/load.h"
#include "read/read_scene.h"

/* Like `load_document`, and from .cwh files and pictures too. Free the document in any case. */
bool recipe_load(struct document *document, const struct source *source, struct error *error);

/* For a recipe that has been read from `origin` already. */
bool recipe_parse(struct document *document, const char *origin, const char *recipe,
                  struct error *error);

/* Empty when zeroed. */
struct recipe {
    struct document document;
    struct scene scene;
    struct text yaml;
};

/* Reads the scene from the document, and writes the document down. */
bool recipe_finish(struct recipe *recipe, struct error *error);
void recipe_free(struct recipe *recipe);
