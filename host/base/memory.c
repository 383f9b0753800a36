#include "base/memory.h"

#include <stdarg.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

#include "base/caller.h"

void *allocated(void *block)
{
    if (block)
        return block;
    const struct caller *caller = caller_get();
    if (caller)
        caller->out_of_memory(caller->context);
    __builtin_trap(); /* only a test runs the engine with no caller */
}

void *allocate(size_t count, size_t size)
{
    return allocated(calloc(MAX(count, 1), size));
}

void *reserve(void *items, size_t *capacity, size_t needed, size_t size)
{
    if (items && needed <= *capacity)
        return items;
    *capacity = MAX(MAX(needed, 2 * *capacity), 4);
    return allocated(*capacity > SIZE_MAX / size ? NULL : realloc(items, *capacity * size));
}

void *arena_adopt(struct arena *arena, void *block)
{
    APPEND(arena->blocks, block);
    return block;
}

void *arena_allocate(struct arena *arena, size_t count, size_t size)
{
    return arena_adopt(arena, allocate(count, size));
}

char *arena_format(struct arena *arena, const char *format, ...)
{
    char *string = NULL;
    va_list arguments;
    va_start(arguments, format);
    const int length = vasprintf(&string, format, arguments);
    va_end(arguments);
    return arena_adopt(arena, allocated(length < 0 ? NULL : string));
}

void arena_free(struct arena *arena)
{
    for (size_t i = 0; i < arena->blocks.count; i++)
        free(arena->blocks.items[i]);
    free(arena->blocks.items);
    *arena = (struct arena){0};
}
