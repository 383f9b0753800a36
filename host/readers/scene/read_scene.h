/* From a tree of text to the model of a system. */
#pragma once

#include "model/scene/scene.h"
#include "readers/scene/document.h"

/*
 * The scene keeps nothing of the document. Free it whether or not this succeeds. `warnings` may be
 * NULL.
 */
bool scene_read(struct scene *scene, const struct document *document, struct warnings *warnings,
                struct error *error);

/* The value of a parameter, as the scene would see it. */
bool scene_parameter(const struct document *document, const char *name, double *value,
                     struct error *error);

/* The number that a node stands for, if it does. `at`, unless NULL, gives x, y and z their values.
 */
bool scene_value(const struct document *document, const struct node *node, const struct point *at,
                 double *value);

struct allowed_key {
    const struct node *mapping;
    const char *key;
};

/* Empty when zeroed. Freeing the arena frees it all. */
struct allowed_keys {
    struct arena arena;
    LIST(struct allowed_key) keys;
};

/* Lists the keys that the document's mappings may have, as far as the document can be read. */
void scene_list_keys(const struct document *document, struct allowed_keys *allowed);
