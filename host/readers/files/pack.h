/* A file that may hold several scenes. */
#pragma once

#include "readers/scene/document.h"

enum scene_format { SCENE_YAML, SCENE_IFS, SCENE_FLAME };

/* A text of one format: the whole file, or one of those in an archive. */
struct pack_text {
    const char *origin; /* what to call it in messages */
    enum scene_format format;
    char *text;
};

struct pack_entry {
    const char *name;  /* may be empty */
    const char *start; /* in its text */
    size_t length;
    unsigned line;
    struct pack_text within;
};

/* Empty when zeroed. */
struct pack {
    struct arena arena;
    const char *path;
    LIST(struct pack_entry) entries;
    struct warnings warnings; /* of the files in an archive that were passed over */
};

/* The entries of a text must be added in their order. */
void pack_add(struct pack *pack, struct pack_text within, const char *name, const char *start,
              size_t length);

/* By name in any letter case, or by number from 1. The error lists what there is. */
bool pack_find(const struct pack *pack, const char *wanted, size_t *index, struct error *error);
void pack_free(struct pack *pack);
