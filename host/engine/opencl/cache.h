/* Compiled kernels and measured settings, in a cache folder that may be deleted at any time. */
#pragma once

#include <stdint.h>

#include "base/memory.h"
#include "base/text.h"

/* False if there is no such entry, or it is damaged. */
bool cache_load(const char *kind, uint64_t key, struct text *contents);

/* A cache that cannot be written only costs time, so this never fails. */
void cache_store(const char *kind, uint64_t key, const void *bytes, size_t length);
