#include "system/memory.h"

#include <stdint.h>
#include <sys/mman.h>

struct pages system_map_pages(size_t bytes)
{
    char *mapping =
        mmap(NULL, bytes + HUGE_PAGE, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
    if (mapping == MAP_FAILED)
        return (struct pages){0};
    char *start = mapping + -(uintptr_t)mapping % HUGE_PAGE;
#ifdef MADV_HUGEPAGE
    madvise(start, bytes, MADV_HUGEPAGE);
#endif
    return (struct pages){start, mapping, bytes + HUGE_PAGE};
}

void system_unmap_pages(struct pages *pages)
{
    if (pages->mapping)
        munmap(pages->mapping, pages->mapped_bytes);
    *pages = (struct pages){0};
}
