/* A recipe is a scene with the options written into it. Histograms and pictures carry theirs. */
#pragma once

#include "engine/store/record.h"
#include "readers/files/load.h"
#include "readers/scene/read_scene.h"

/* Like `load_document`, and from .cwh files and pictures too. Free the document in any case. */
bool recipe_load(struct document *document, const struct source *source, struct error *error);

/* Parses a recipe's text. `origin` names its file in messages. */
bool recipe_parse(struct document *document, const char *origin, const char *recipe,
                  struct error *error);

/* Empty when zeroed. */
struct recipe {
    struct document document;
    struct scene scene;
    struct text yaml;
};

/* Fills in `scene` and `yaml` from `document`, which the caller has set, and adds to its warnings.
 */
bool recipe_finish(struct recipe *recipe, struct error *error);

/* The text of the scene's recipe, but with so many samples. NULL on an error. */
const char *recipe_with_samples(const char *recipe, const struct scene *scene, uint64_t samples,
                                struct arena *arena, struct error *error);

/* Reads a finished recipe again, with so many samples. */
bool recipe_set_samples(struct recipe *recipe, uint64_t samples, struct error *error);
void recipe_free(struct recipe *recipe);
