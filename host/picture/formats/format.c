#include "picture/formats/format.h"

bool stream_open(struct stream *stream, const struct target *target, struct error *error)
{
    *stream = (struct stream){.array = target->array, .path = target->path};
    return stream->array ? array_begin(stream->array, (struct array_shape){ELEMENT_BYTE}, error)
                         : draft_open(&stream->draft, target->path, error);
}

bool stream_write(struct stream *stream, const void *bytes, size_t length, struct error *error)
{
    return stream->array ? array_append(stream->array, bytes, length, error)
                         : draft_write(&stream->draft, bytes, length, error);
}

bool stream_commit(struct stream *stream, struct error *error)
{
    return stream->array ? true : draft_commit(&stream->draft, error);
}

void stream_discard(struct stream *stream)
{
    draft_discard(&stream->draft);
}
