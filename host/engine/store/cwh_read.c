#include <errno.h>
#include <stdlib.h>
#include <string.h>

#include "base/machine.h"
#include "base/parallel.h"
#include "engine/store/cwh.h"
#include "engine/store/tile_code.h"

enum { LARGEST_INDEX = 1 << 28, TILES_WORTH_THREADS = 16 };

/* Little-endian, of `size` bytes. */
static uint64_t get_number(const uint8_t *bytes, size_t size)
{
    uint64_t number = 0;
    while (size--)
        number = number << 8 | bytes[size];
    return number;
}

static bool checksum_holds(const void *bytes, size_t length, uint32_t checksum)
{
#ifdef FUZZING_BUILD_MODE_UNSAFE_FOR_PRODUCTION
    /* A fuzzer's inputs would all fail the checksum, and so reach none of the code behind it. */
    checksum = libdeflate_crc32(0, bytes, length);
#endif
    return libdeflate_crc32(0, bytes, length) == checksum;
}

static bool damaged(const struct cwh_reader *reader, const char *part, struct error *error)
{
    return fail(error, STATUS_INPUT, "%s is damaged or cut short: %s", reader->path, part);
}

/* A file that ends early is damaged. An error of the disk is reported as such, not as damage. */
static bool read_bytes(const struct cwh_reader *reader, uint64_t offset, void *bytes, size_t length,
                       struct error *error)
{
    if (reader->bytes && (offset > reader->size || length > reader->size - offset))
        return damaged(reader, "it ends early", error);
    if (reader->bytes) {
        memcpy(bytes, reader->bytes + offset, length);
        return true;
    }
    if (file_read_at(reader->descriptor, offset, bytes, length))
        return true;
    return errno ? file_fail_to_read(reader->path, error) : damaged(reader, "it ends early", error);
}

static bool read_head(const struct cwh_reader *reader, uint64_t size, struct error *error)
{
    uint8_t head[CWH_HEAD_BYTES] = {0};
    if (size >= sizeof head && !read_bytes(reader, 0, head, sizeof head, error))
        return false;
    if (memcmp(head, CWH_MAGIC, 8) != 0)
        return fail(error, STATUS_INPUT, "%s is no chaoswalk histogram, or its start is damaged",
                    reader->path);
    const uint64_t version = get_number(head + 8, 4);
    if (version < 1 || version > CWH_VERSION)
        return fail(error, STATUS_INPUT,
                    "%s is of format version %u, and this chaoswalk reads up to %d; upgrade it",
                    reader->path, (unsigned)version, CWH_VERSION);
    return true;
}

static bool read_guide(struct cwh_reader *reader, const uint8_t *code, size_t length)
{
    struct guide *guide = &reader->record.guide;
    if (!guide->byte_count)
        return length == 0;
    uint8_t *bytes = ARENA_NEW(&reader->arena, uint8_t, guide->byte_count);
    struct libdeflate_decompressor *decompressor = allocated(libdeflate_alloc_decompressor());
    const enum libdeflate_result result =
        libdeflate_deflate_decompress(decompressor, code, length, bytes, guide->byte_count, NULL);
    libdeflate_free_decompressor(decompressor);
    guide->bytes = bytes;
    return result == LIBDEFLATE_SUCCESS;
}

static bool read_entries(struct cwh_reader *reader, const uint8_t *bytes, size_t length,
                         uint64_t end)
{
    const uint32_t strips = canvas_strips(&reader->record.canvas);
    uint64_t offset = CWH_HEAD_BYTES, hits = 0;
    const size_t of_entries = (size_t)strips * CWH_ENTRY_BYTES;
    if (length < of_entries)
        return false;
    if (!read_guide(reader, bytes + of_entries, length - of_entries))
        return false;
    reader->entries = ARENA_NEW(&reader->arena, struct cwh_entry, strips);
    for (uint32_t k = 0; k < strips; k++, bytes += CWH_ENTRY_BYTES) {
        const struct cwh_entry entry = {offset, get_number(bytes, 8), get_number(bytes + 8, 8),
                                        get_number(bytes + 16, 8),
                                        (uint32_t)get_number(bytes + 24, 4)};
        if (entry.length > end - offset)
            return false;
        reader->entries[k] = entry;
        offset += entry.length;
        hits += entry.hits;
    }
    return offset == end && hits == reader->record.hits;
}

/* The index is JSON, a NUL, the entries and any guide. The strips end at `offset`, before it. */
static bool parse_index(struct cwh_reader *reader, const char *index, size_t length,
                        uint64_t offset)
{
    json_t *json = json_loads(index, 0, NULL);
    const size_t text = strlen(index) + 1;
    bool ok = json && text <= length;
    if (ok)
        ok = record_from_json(&reader->record, json, &reader->arena);
    if (ok)
        ok = read_entries(reader, (const uint8_t *)index + text, length - text, offset);
    json_decref(json);
    return ok;
}

static bool read_index(struct cwh_reader *reader, uint64_t size, struct error *error)
{
    uint8_t foot[CWH_FOOT_BYTES];
    if (size < CWH_HEAD_BYTES + sizeof foot)
        return damaged(reader, "it has no index", error);
    if (!read_bytes(reader, size - sizeof foot, foot, sizeof foot, error))
        return false;
    const uint64_t length = get_number(foot, 8), start = size - sizeof foot - length;
    if (length > MIN(LARGEST_INDEX, size - sizeof foot - CWH_HEAD_BYTES))
        return damaged(reader, "it has no index", error);
    char *index = NEW(char, length + 1);
    bool ok = read_bytes(reader, start, index, length, error);
    bool sound = ok && checksum_holds(index, length, (uint32_t)get_number(foot + 8, 4));
    if (sound)
        sound = parse_index(reader, index, length, start);
    if (ok && !sound)
        ok = damaged(reader, "its index fails its check", error);
    free(index);
    return ok;
}

static bool open_once(struct cwh_reader *reader, struct input input, struct error *error)
{
    *reader = (struct cwh_reader){.bytes = input.bytes, .descriptor = -1, .size = input.length};
    reader->path = arena_format(&reader->arena, "%s", input.path);
    if (!input.bytes) {
        struct file_facts facts;
        reader->descriptor = system_open(input.path, OPEN_TO_READ);
        if (reader->descriptor < 0 || !system_facts(reader->descriptor, &facts))
            return file_fail_to_read(input.path, error);
        reader->size = facts.size;
    }
    return read_head(reader, reader->size, error) && read_index(reader, reader->size, error);
}

bool cwh_open(struct cwh_reader *reader, const char *path, struct error *error)
{
    return cwh_open_input(reader, (struct input){path}, error);
}

bool cwh_open_input(struct cwh_reader *reader, struct input input, struct error *error)
{
    for (int attempt = 1; !open_once(reader, input, error); attempt++) {
        /* A running render replaces its checkpoint at every save, which can fail a read. */
        if (error->status != STATUS_FAILURE || attempt == STALE_FILE_ATTEMPTS)
            return false;
        cwh_close(reader);
    }
    return true;
}

void cwh_close(struct cwh_reader *reader)
{
    if (reader->path && reader->descriptor >= 0)
        system_close(reader->descriptor);
    arena_free(&reader->arena);
    *reader = (struct cwh_reader){0};
}

bool cwh_is_even(const struct cwh_reader *reader)
{
    for (uint32_t k = 0; k < canvas_strips(&reader->record.canvas); k++)
        if (reader->entries[k].samples != reader->record.samples)
            return false;
    return true;
}

uint8_t *cwh_strip_bytes(const struct cwh_reader *reader, uint32_t strip, struct error *error)
{
    const struct cwh_entry *entry = &reader->entries[strip];
    uint8_t *bytes = NEW(uint8_t, entry->length);
    bool ok = read_bytes(reader, entry->offset, bytes, entry->length, error);
    if (ok && !checksum_holds(bytes, entry->length, entry->checksum))
        ok = fail(error, STATUS_INPUT, "%s is damaged: the rows from %u on fail their checksum",
                  reader->path, strip * TILE);
    if (ok)
        return bytes;
    free(bytes);
    return NULL;
}

struct coded_tile {
    const uint8_t *code;
    size_t length;
    uint64_t *tile;
    bool decoded;
};

struct decoding {
    unsigned channels;
    LIST(struct coded_tile) tiles;
};

static void decode_tile(void *context, size_t index, unsigned thread)
{
    const struct decoding *decoding = context;
    struct coded_tile *coded = &decoding->tiles.items[index];
    struct libdeflate_decompressor *decompressor = allocated(libdeflate_alloc_decompressor());
    (void)thread;
    coded->decoded =
        tile_decode(coded->code, coded->length, decoding->channels, decompressor, coded->tile);
    libdeflate_free_decompressor(decompressor);
}

static bool find_tiles(struct decoding *decoding, const uint8_t *at, const uint8_t *end,
                       struct strip *strip)
{
    for (uint64_t next_column = 0; end - at >= 8;) {
        const uint64_t column = get_number(at, 4), length = get_number(at + 4, 4);
        if (column < next_column || column >= strip->columns || length > (uint64_t)(end - at - 8))
            return false;
        APPEND(decoding->tiles,
               (struct coded_tile){at + 8, length, strip_tile(strip, (uint32_t)column)});
        at += 8 + length;
        next_column = column + 1;
    }
    return at == end;
}

bool cwh_add_to(const struct cwh_reader *reader, struct strip *strip, struct error *error)
{
    uint8_t *bytes = cwh_strip_bytes(reader, strip->index, error);
    if (!bytes)
        return false;
    struct decoding decoding = {strip->channels};
    bool ok = find_tiles(&decoding, bytes, bytes + reader->entries[strip->index].length, strip);
    parallel_for(decoding.tiles.count,
                 decoding.tiles.count < TILES_WORTH_THREADS ? 1 : machine_cores(), decode_tile,
                 &decoding);
    for (size_t k = 0; k < decoding.tiles.count; k++)
        ok = ok && decoding.tiles.items[k].decoded;
    free(decoding.tiles.items);
    free(bytes);
    return ok ? true : damaged(reader, "a tile cannot be decoded", error);
}
