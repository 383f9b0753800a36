/* An operand that is read: a file, or bytes that a job of the library was given in its place. */
#pragma once

#include "base/text.h"

struct input {
    const char *path;  /* with `bytes`, only a name for messages, whose ending tells their kind */
    const char *bytes; /* NULL for a file */
    size_t length;
};

/* As `file_read`. */
bool input_read(struct input input, size_t limit, struct text *contents, struct error *error);
