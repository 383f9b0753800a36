/* The files in a .zip, a .gz or a .tar.gz, unpacked into memory by libarchive. */
#pragma once

#include "base/memory.h"
#include "base/text.h"

enum { MOST_UNPACKED_BYTES = 256 << 20, MOST_UNPACKED_FILES = 4096 };

struct member {
    char *name; /* in UTF-8. Empty for the one file of a .gz, and NULL if it cannot be read */
    struct text bytes;
};

/* Empty when zeroed. */
typedef LIST(struct member) member_list;

bool is_archive(const struct text *bytes);

/* Free the members whether or not this succeeds. The error does not name the file. */
bool archive_unpack(const struct text *bytes, member_list *members, struct error *error);
void members_free(member_list *members);
