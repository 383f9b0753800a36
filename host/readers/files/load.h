/* Scenes from files of every kind that we read, and from the program itself. */
#pragma once

#include "base/input.h"
#include "readers/files/pack.h"

struct source {
    struct input input; /* its path may be the name of a built-in scene, or - for standard input */
    const char *entry;  /* a name or a number from 1; NULL for the first */
    bool skip_unknown;  /* go on without the variations that we lack */
};

/* Free the document whether or not this succeeds. */
bool load_document(struct document *document, const struct source *source, struct error *error);

/* The scenes in a file. Free the pack whether or not this succeeds. */
bool load_pack(struct pack *pack, struct input input, struct error *error);

/* The same for a file that has been read. The bytes may be changed or taken over; free them too. */
bool pack_from_bytes(struct pack *pack, const char *path, struct text *bytes, struct error *error);

/* Whether this is a PNG that another program has drawn from a flame. */
bool load_is_flame_picture(struct input input);

bool load_entry(struct document *document, const struct pack *pack, size_t index, bool skip_unknown,
                struct error *error);
