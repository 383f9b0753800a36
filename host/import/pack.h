/* A file that may hold several scenes. */
#pragma once

#include "read/document.h"

struct pack_entry {
    const char *name;  /* may be empty */
    const char *start; /* in the pack's text */
    size_t length;
    unsigned line;
};

struct pack {
    struct arena arena;
    const char *path;
    char *text;
    LIST(struct pack_entry) entries;
};

/* Entries must be added in the order of the file. */
void pack_add(struct pack *pack, const char *name, const char *start, size_t length);

/* By name in any letter case, or by number from 1. The error lists what there is. */
bool pack_find(const struct pack *pack, const char *wanted, size_t *index, struct error *error);
void pack_free(struct pack *pack);
