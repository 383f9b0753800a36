/* The .cwh file: an exact histogram with its scene. docs/formats.md has the layout. */
#pragma once

#include "base/input.h"
#include "engine/store/record.h"
#include "picture/formats/format.h"

enum { CWH_VERSION = 2 };

/* What the file's index says of one strip. */
struct cwh_entry {
    uint64_t offset, length; /* of the strip's tiles */
    uint64_t samples;        /* the strip is that of a render with this many */
    uint64_t hits;
    uint32_t checksum;
};

struct cwh_reader {
    struct arena arena;
    const char *path;  /* NULL while it is not open */
    const char *bytes; /* in place of the descriptor, if it is in memory */
    int descriptor;
    uint64_t size;
    struct record record;
    struct cwh_entry *entries; /* one a strip */
};

/* Close the reader whether or not this succeeds. A damaged file gives STATUS_INPUT. */
bool cwh_open(struct cwh_reader *reader, const char *path, struct error *error);
bool cwh_open_input(struct cwh_reader *reader, struct input input, struct error *error);
void cwh_close(struct cwh_reader *reader);

/* Adds the file's counts to the strip. */
bool cwh_add_to(const struct cwh_reader *reader, struct strip *strip, struct error *error);

/* The tiles of a strip as they are stored, checked. The caller frees them. NULL on an error. */
uint8_t *cwh_strip_bytes(const struct cwh_reader *reader, uint32_t strip, struct error *error);

/*
 * Whether all strips have the same number of samples. In the checkpoint of an unfinished render in
 * several bands they may not.
 */
bool cwh_is_even(const struct cwh_reader *reader);

extern const struct format CWH_FORMAT;

/* For a file whose strips differ in their samples, as a checkpoint's do. */
struct cwh_writer {
    struct stream stream;
    LIST(struct cwh_entry) entries;
};

/* Give it every strip in order, and then commit. Discard it in any case. */
bool cwh_begin(struct cwh_writer *writer, const struct target *target, struct error *error);
bool cwh_write(struct cwh_writer *writer, const struct strip *strip, uint64_t samples,
               struct error *error);
bool cwh_copy(struct cwh_writer *writer, const struct cwh_reader *reader, uint32_t strip,
              struct error *error);

/* The record's `hits` are taken from the strips. */
bool cwh_commit(struct cwh_writer *writer, struct record record, struct error *error);
void cwh_discard(struct cwh_writer *writer);

/* The parts that the reader and the writer share. All numbers are little-endian. */
#define CWH_MAGIC "\211CWH\r\n\032\n"
enum { CWH_HEAD_BYTES = 12, CWH_ENTRY_BYTES = 28, CWH_FOOT_BYTES = 12 };
