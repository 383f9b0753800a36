/* A priority queue of indices. Empty when zeroed; its owner frees `entries.items`. */
#pragma once

#include "base/memory.h"

struct heap_entry {
    double priority;
    size_t index;
};

struct heap {
    LIST(struct heap_entry) entries; /* the highest priority is first */
};

void heap_push(struct heap *heap, double priority, size_t index);
struct heap_entry heap_pop(struct heap *heap);
