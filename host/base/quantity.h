/*
 * Parsers for counts, amounts of memory and picture sizes. Their errors show a valid example; the
 * caller adds where the text came from.
 */
#pragma once

#include <stdint.h>

#include "base/error.h"
#include "base/memory.h"

/* This many fit: there can be 2^40 walkers, and each makes at least 1024 samples. */
#define MOST_SAMPLES UINT64_C(1000000000000000)
enum { LONGEST_SIDE = 1 << 20, PRINT_DPI = 300 };

/* "12345", "1e9", "500M", "20G". */
bool parse_samples(const char *text, uint64_t *samples, struct error *error);

/* "700M", "2G", "1.5GiB": all in powers of 1024. */
bool parse_bytes(const char *text, uint64_t *bytes, struct error *error);

/* Digits alone, up to 2^64 - 1. */
bool parse_whole(const char *text, uint64_t *number);

/* "2048x1024", "2048", "A0", "A3-landscape", "24x36in". A print size turns 0 dpi into 300. */
bool parse_size(const char *text, double *dpi, uint32_t *width, uint32_t *height,
                struct error *error);

/* "40 seconds", "3 minutes", "2.5 hours", "12 days". */
const char *duration_in_words(double seconds, struct arena *arena);
