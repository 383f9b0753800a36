/* A result in memory. It may be as large as a picture, so a lack of memory is an ordinary error. */
#pragma once

#include <stddef.h>
#include <stdint.h>

#include "base/error.h"

enum element { ELEMENT_BYTE, ELEMENT_U16, ELEMENT_U64, ELEMENT_F32, ELEMENT_F64, ELEMENT_U8 };

/* Empty when zeroed. Its owner frees `bytes`. */
struct array {
    char *bytes;
    size_t length, capacity;
    struct array_shape {
        enum element element; /* ELEMENT_BYTE for the bytes of a file, which have no shape */
        size_t rows, columns, channels;
    } shape;
};

uint64_t array_shape_bytes(struct array_shape shape);

/* Empties the array, and makes room for all elements of the shape. */
bool array_begin(struct array *array, struct array_shape shape, struct error *error);
bool array_append(struct array *array, const void *bytes, size_t length, struct error *error);

/*
 * Checks that the process could fill `bytes` more bytes. A successful malloc does not show that,
 * because systems overcommit memory.
 */
bool memory_check_room(uint64_t bytes, struct error *error);
