/* Large blocks of memory, straight from the system. */
#pragma once

#include <stddef.h>

enum { HUGE_PAGE = 2 << 20 };

/* Zeroed memory that begins at a multiple of HUGE_PAGE, and is in such pages where that can be. */
struct pages {
    void *start;
    void *mapping; /* what the system gave, which begins a little earlier; or NULL */
    size_t mapped_bytes;
};

/* `start` is NULL if there is no room. */
struct pages system_map_pages(size_t bytes);

/* Harmless on pages that are zeroed. */
void system_unmap_pages(struct pages *pages);
