/*
 * zlib streams, made by ISA-L. The low bits of a picture are noise, in which a thorough search
 * finds next to nothing, so the quickest compressor is the one to use.
 */
#pragma once

#include <stdint.h>

#include "base/memory.h"
#include "base/text.h"

struct deflater;

/* A deflater serves one thread at a time, and lives as long as the arena. */
struct deflater *deflater_make(struct arena *arena);
uint64_t deflater_bytes(void);

/* Returns the largest size that `length` bytes can compress to. */
size_t deflate_bound(size_t length);

/* Makes a whole stream in `packed`, which has room for the bound. Returns its length. */
size_t deflate_whole(struct deflater *deflater, const void *plain, size_t length, void *packed);

/* Continues the deflater's one stream, and appends to `packed` what is ready of it. */
void deflate_more(struct deflater *deflater, const void *plain, size_t length, bool last,
                  struct text *packed);
