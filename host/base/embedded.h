/* Files that scripts/embed.sh puts into the program. Each list ends with a NULL name. */
#pragma once

struct embedded_file {
    const char *name, *contents;
};

extern const struct embedded_file EMBEDDED_KERNELS[], EMBEDDED_SCENES[], EMBEDDED_SUITE[];

/* The contents of the file of that name, in any letter case, or NULL. */
const char *embedded_find(const struct embedded_file *files, const char *name);
