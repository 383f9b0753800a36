#include "picture/formats/array.h"

#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

#include "base/machine.h"
#include "base/memory.h"

/* Finding the free memory reads several files, so it is skipped for small amounts. */
enum { BYTES_WORTH_ASKING = 32 << 20 };

static bool fail_to_hold(uint64_t bytes, struct error *error)
{
    return fail(error, STATUS_NO_MEMORY,
                "there is no room for %" PRIu64
                " MiB of results in memory; make the picture smaller, "
                "or write it to a file and keep nothing",
                DIVIDE_UP(bytes, 1 << 20));
}

bool memory_check_room(uint64_t bytes, struct error *error)
{
    if (bytes < BYTES_WORTH_ASKING || machine_memory_in_use() + bytes <= machine_memory() / 10 * 9)
        return true;
    return fail_to_hold(bytes, error);
}

static bool make_room(struct array *array, uint64_t capacity, struct error *error)
{
    if (capacity <= array->capacity)
        return true;
    if (!memory_check_room(capacity - array->length, error))
        return false;
    char *bytes = (size_t)capacity == capacity ? realloc(array->bytes, capacity) : NULL;
    if (!bytes)
        return fail_to_hold(capacity, error);
    array->bytes = bytes;
    array->capacity = capacity;
    return true;
}

uint64_t array_shape_bytes(struct array_shape shape)
{
    static const uint64_t BYTES[] = {[ELEMENT_BYTE] = 1, [ELEMENT_U8] = 1,  [ELEMENT_U16] = 2,
                                     [ELEMENT_F32] = 4,  [ELEMENT_U64] = 8, [ELEMENT_F64] = 8};
    return BYTES[shape.element] * shape.rows * shape.columns * shape.channels;
}

bool array_begin(struct array *array, struct array_shape shape, struct error *error)
{
    array->length = 0;
    array->shape = shape;
    return make_room(array, array_shape_bytes(shape), error);
}

bool array_append(struct array *array, const void *bytes, size_t length, struct error *error)
{
    const uint64_t needed = (uint64_t)array->length + length;
    const uint64_t capacity = needed > array->capacity ? needed + needed / 2 : array->capacity;
    if (!make_room(array, capacity, error))
        return false;
    if (length)
        memcpy(array->bytes + array->length, bytes, length);
    array->length += length;
    return true;
}
