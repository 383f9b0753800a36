#include "base/input.h"

#include "base/file.h"

bool input_read(struct input input, size_t limit, struct text *contents, struct error *error)
{
    if (!input.bytes)
        return file_read(input.path, limit, contents, error);
    if (input.length > limit)
        return fail(error, STATUS_INPUT, "%s is larger than the limit of %zu MiB", input.path,
                    limit >> 20);
    text_append(contents, input.bytes, input.length);
    return true;
}
