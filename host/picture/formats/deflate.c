#include "picture/formats/deflate.h"

#include <assert.h>
#include <isa-l/igzip_lib.h>

struct deflater {
    struct isal_zstream stream;
    uint8_t workspace[ISAL_DEF_LVL1_DEFAULT];
};

static void begin_stream(struct deflater *deflater)
{
    struct isal_zstream *stream = &deflater->stream;
    isal_deflate_init(stream);
    stream->gzip_flag = IGZIP_ZLIB;
    stream->hist_bits = ISAL_DEF_MAX_HIST_BITS;
    stream->level = 1;
    stream->level_buf = deflater->workspace;
    stream->level_buf_size = sizeof deflater->workspace;
}

struct deflater *deflater_make(struct arena *arena)
{
    struct deflater *deflater = ARENA_NEW(arena, struct deflater, 1);
    begin_stream(deflater);
    return deflater;
}

uint64_t deflater_bytes(void)
{
    return sizeof(struct deflater);
}

/* What does not shrink is stored, with 5 more bytes for every 65,535. */
size_t deflate_bound(size_t length)
{
    return length + length / 8192 + 64;
}

size_t deflate_whole(struct deflater *deflater, const void *plain, size_t length, void *packed)
{
    struct isal_zstream *stream = &deflater->stream;
    begin_stream(deflater);
    stream->next_in = (uint8_t *)plain;
    stream->avail_in = (uint32_t)length;
    stream->next_out = packed;
    stream->avail_out = (uint32_t)deflate_bound(length);
    stream->end_of_stream = 1;
    const int status = isal_deflate_stateless(stream);
    assert(status == COMP_OK);
    (void)status;
    return stream->total_out;
}

void deflate_more(struct deflater *deflater, const void *plain, size_t length, bool last,
                  struct text *packed)
{
    struct isal_zstream *stream = &deflater->stream;
    uint8_t piece[1 << 15];
    stream->next_in = (uint8_t *)plain;
    stream->avail_in = (uint32_t)length;
    stream->end_of_stream = last;
    while (last ? stream->internal_state.state != ZSTATE_END : stream->avail_in > 0) {
        stream->next_out = piece;
        stream->avail_out = sizeof piece;
        const int status = isal_deflate(stream);
        assert(status == COMP_OK);
        (void)status;
        text_append(packed, piece, sizeof piece - stream->avail_out);
    }
}
