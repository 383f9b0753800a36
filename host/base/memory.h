/*
 * Zeroed memory that is never NULL, so that small allocations need no error paths. If memory runs
 * out, these functions do not return: the program exits, and the library abandons the job. No file
 * is harmed, because files are only ever replaced whole (base/file.h). What grows with a picture's
 * area must not rely on that: it is budgeted first, or its allocation may fail.
 */
#pragma once

#include <stddef.h>

#include "base/error.h"

#define COUNT_OF(array) (sizeof(array) / sizeof *(array))
#define MIN(a, b) ((a) < (b) ? (a) : (b))
#define MAX(a, b) ((a) > (b) ? (a) : (b))
#define CLAMP(value, low, high) MIN(MAX(value, low), high)
#define DIVIDE_UP(a, b) (((a) + (b)-1) / (b))

void *allocate(size_t count, size_t size) __attribute__((returns_nonnull));
#define NEW(type, count) ((type *)allocate(count, sizeof(type)))

/* Wraps a call such as strdup: returns `block`, and treats NULL as running out of memory. */
void *allocated(void *block) __attribute__((returns_nonnull));

/* Makes room for `needed` items, doubling as it goes. The new room is not zeroed. */
void *reserve(void *items, size_t *capacity, size_t needed, size_t size)
    __attribute__((returns_nonnull));

/* A growing array, empty when zeroed. Its owner frees `items`. */
#define LIST(type)                                                                                 \
    struct {                                                                                       \
        type *items;                                                                               \
        size_t count, capacity;                                                                    \
    }
#define APPEND(list, ...)                                                                          \
    ((list).items = reserve((list).items, &(list).capacity, (list).count + 1,                      \
                            sizeof(__typeof__(*(list).items))),                                    \
     (list).items[(list).count++] = __VA_ARGS__)

/* An arena owns many allocations, and frees them all at once. Empty when zeroed. */
struct arena {
    LIST(void *) blocks;
};

void *arena_allocate(struct arena *arena, size_t count, size_t size)
    __attribute__((returns_nonnull));
#define ARENA_NEW(arena, type, count) ((type *)arena_allocate(arena, count, sizeof(type)))

/* Takes over a block from malloc, and returns it. */
void *arena_adopt(struct arena *arena, void *block);
char *arena_format(struct arena *arena, const char *format, ...) PRINTF_LIKE(2)
    __attribute__((returns_nonnull));
void arena_free(struct arena *arena);
