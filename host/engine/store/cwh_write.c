#include <stdlib.h>
#include <string.h>

#include "base/machine.h"
#include "base/parallel.h"
#include "engine/store/cwh.h"
#include "engine/store/tile_code.h"

/* Little-endian, in `size` bytes. */
static void put_number(struct text *bytes, uint64_t number, size_t size)
{
    for (size_t k = 0; k < size; k++)
        text_append(bytes, &(uint8_t){(uint8_t)(number >> 8 * k)}, 1);
}

bool cwh_begin(struct cwh_writer *writer, const struct target *target, struct error *error)
{
    struct text head = {0};
    *writer = (struct cwh_writer){0};
    text_add(&head, CWH_MAGIC);
    put_number(&head, CWH_VERSION, 4);
    bool ok = stream_open(&writer->stream, target, error);
    if (ok)
        ok = stream_write(&writer->stream, head.data, head.length, error);
    text_free(&head);
    return ok;
}

struct encoding {
    const struct strip *strip;
    struct text *codes;
    struct libdeflate_compressor **compressors; /* one a thread */
};

static void encode_column(void *context, size_t column, unsigned thread)
{
    const struct encoding *encoding = context;
    if (!encoding->strip->tiles[column])
        return;
    if (!encoding->compressors[thread])
        encoding->compressors[thread] = allocated(libdeflate_alloc_compressor(1));
    tile_encode(encoding->strip->tiles[column], encoding->strip->channels,
                encoding->compressors[thread], &encoding->codes[column]);
}

bool cwh_write(struct cwh_writer *writer, const struct strip *strip, uint64_t samples,
               struct error *error)
{
    const unsigned threads = machine_cores();
    struct encoding encoding = {strip, NEW(struct text, strip->columns),
                                NEW(struct libdeflate_compressor *, threads)};
    struct text bytes = {0};
    parallel_for(strip->columns, threads, encode_column, &encoding);
    for (uint32_t column = 0; column < strip->columns; column++) {
        if (strip->tiles[column]) {
            put_number(&bytes, column, 4);
            put_number(&bytes, encoding.codes[column].length, 4);
            text_append(&bytes, encoding.codes[column].data, encoding.codes[column].length);
        }
        text_free(&encoding.codes[column]);
    }
    APPEND(writer->entries,
           (struct cwh_entry){0, bytes.length, samples, strip_hits(strip),
                              libdeflate_crc32(0, text_string(&bytes), bytes.length)});
    const bool ok = stream_write(&writer->stream, text_string(&bytes), bytes.length, error);
    for (unsigned thread = 0; thread < threads; thread++)
        libdeflate_free_compressor(encoding.compressors[thread]);
    free(encoding.compressors);
    free(encoding.codes);
    text_free(&bytes);
    return ok;
}

bool cwh_copy(struct cwh_writer *writer, const struct cwh_reader *reader, uint32_t strip,
              struct error *error)
{
    const struct cwh_entry *entry = &reader->entries[strip];
    uint8_t *bytes = cwh_strip_bytes(reader, strip, error);
    if (!bytes)
        return false;
    const bool ok = stream_write(&writer->stream, bytes, entry->length, error);
    APPEND(writer->entries, *entry);
    free(bytes);
    return ok;
}

static void put_guide(struct text *index, const struct guide *guide)
{
    struct libdeflate_compressor *compressor = allocated(libdeflate_alloc_compressor(1));
    const size_t room = libdeflate_deflate_compress_bound(compressor, guide->byte_count);
    uint8_t *code = NEW(uint8_t, room);
    text_append(
        index, code,
        libdeflate_deflate_compress(compressor, guide->bytes, guide->byte_count, code, room));
    free(code);
    libdeflate_free_compressor(compressor);
}

bool cwh_commit(struct cwh_writer *writer, struct record record, struct error *error)
{
    struct text index = {0};
    record.hits = 0;
    for (size_t k = 0; k < writer->entries.count; k++)
        record.hits += writer->entries.items[k].hits;
    json_t *json = record_to_json(&record);
    char *text = allocated(json_dumps(json, JSON_COMPACT));
    text_append(&index, text, strlen(text) + 1);
    for (size_t k = 0; k < writer->entries.count; k++) {
        const struct cwh_entry *entry = &writer->entries.items[k];
        put_number(&index, entry->length, 8);
        put_number(&index, entry->samples, 8);
        put_number(&index, entry->hits, 8);
        put_number(&index, entry->checksum, 4);
    }
    if (record.guide.byte_count)
        put_guide(&index, &record.guide);
    const uint32_t checksum = libdeflate_crc32(0, index.data, index.length);
    put_number(&index, index.length, 8);
    put_number(&index, checksum, 4);
    bool ok = stream_write(&writer->stream, index.data, index.length, error);
    if (ok)
        ok = stream_commit(&writer->stream, error);
    free(text);
    json_decref(json);
    text_free(&index);
    return ok;
}

void cwh_discard(struct cwh_writer *writer)
{
    stream_discard(&writer->stream);
    free(writer->entries.items);
    *writer = (struct cwh_writer){0};
}

struct cwh_sink {
    struct strip_sink sink;
    struct cwh_writer writer;
    const struct record *record;
};

static bool write_strip(struct strip_sink *sink, struct strip *strip, struct error *error)
{
    struct cwh_sink *cwh = (struct cwh_sink *)sink;
    return cwh_write(&cwh->writer, strip, cwh->record->samples, error);
}

static bool commit(struct strip_sink *sink, struct error *error)
{
    struct cwh_sink *cwh = (struct cwh_sink *)sink;
    return cwh_commit(&cwh->writer, *cwh->record, error);
}

static void close_sink(struct strip_sink *sink)
{
    cwh_discard(&((struct cwh_sink *)sink)->writer);
    free(sink);
}

static struct strip_sink *open_sink(const struct target *target, const struct histogram *histogram,
                                    struct error *error)
{
    struct cwh_sink *cwh = NEW(struct cwh_sink, 1);
    *cwh = (struct cwh_sink){{write_strip, commit, close_sink}, .record = histogram->record};
    if (cwh_begin(&cwh->writer, target, error))
        return &cwh->sink;
    close_sink(&cwh->sink);
    return NULL;
}

/* No size of the file is certain, since empty tiles are left out. */
static struct needs needs_of(const struct extent *extent)
{
    return (struct needs){.memory = extent->strip_bytes};
}

const struct format CWH_FORMAT = {
    {".cwh"}, .ignores_crop = true, .open_strips = open_sink, .needs = needs_of};
