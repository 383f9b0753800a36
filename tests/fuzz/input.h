/* What the fuzz targets share. */
#pragma once

#include <stdint.h>

#include "base/text.h"

int LLVMFuzzerTestOneInput(const uint8_t *bytes, size_t length);

/* The bytes as the readers get them from a file. The caller frees the text. */
struct text normalised(const uint8_t *bytes, size_t length);

/* Reads a file's first entries, by its name, as far as the scene's model and back to YAML. */
void read_as(const char *name, const uint8_t *bytes, size_t length);
