#include "base/heap.h"

void heap_push(struct heap *heap, double priority, size_t index)
{
    const struct heap_entry entry = {priority, index};
    APPEND(heap->entries, entry);
    struct heap_entry *items = heap->entries.items;
    size_t at = heap->entries.count - 1;
    for (; at && items[(at - 1) / 2].priority < priority; at = (at - 1) / 2)
        items[at] = items[(at - 1) / 2];
    items[at] = entry;
}

struct heap_entry heap_pop(struct heap *heap)
{
    struct heap_entry *items = heap->entries.items;
    const size_t count = --heap->entries.count;
    const struct heap_entry top = items[0], last = items[count];
    size_t at = 0;
    for (size_t child; (child = 2 * at + 1) < count; at = child) {
        child += child + 1 < count && items[child + 1].priority > items[child].priority;
        if (items[child].priority <= last.priority)
            break;
        items[at] = items[child];
    }
    items[at] = last;
    return top;
}
