#include "system/memory.h"

#include <stdint.h>

#include "system/windows/win32.h"

/* Huge pages need a privilege that users seldom have, so these are ordinary ones. */
struct pages system_map_pages(size_t bytes)
{
    char *mapping = VirtualAlloc(NULL, bytes + HUGE_PAGE, MEM_RESERVE | MEM_COMMIT, PAGE_READWRITE);
    if (!mapping)
        return (struct pages){0};
    return (struct pages){mapping + -(uintptr_t)mapping % HUGE_PAGE, mapping, bytes + HUGE_PAGE};
}

void system_unmap_pages(struct pages *pages)
{
    if (pages->mapping)
        VirtualFree(pages->mapping, 0, MEM_RELEASE);
    *pages = (struct pages){0};
}
