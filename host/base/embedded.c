#include "base/embedded.h"

#include <stddef.h>
#include <string.h>

const char *embedded_find(const struct embedded_file *files, const char *name)
{
    for (; files->name; files++)
        if (strcasecmp(files->name, name) == 0)
            return files->contents;
    return NULL;
}
