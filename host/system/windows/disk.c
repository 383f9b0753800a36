#include "system/disk.h"

#include "system/file.h"
#include "system/path.h"
#include "system/windows/win32.h"

struct disk system_disk_of(const char *folder)
{
    struct file_facts facts;
    struct wide_path wide;
    ULARGE_INTEGER ours, all;
    if (!system_facts_at(folder, &facts) || !widen_path(folder, &wide) ||
        !GetDiskFreeSpaceExW(wide.text, &ours, &all, NULL) || all.QuadPart == 0)
        return (struct disk){.free_bytes = NO_LIMIT};
    return (struct disk){facts.disk, ours.QuadPart};
}

uint64_t system_largest_file(void)
{
    return NO_LIMIT;
}

int system_obstacle_to_renaming(const char *folder, const char *path)
{
    struct wide_path wide;
    (void)folder;
    if (!widen_path(path, &wide))
        return errno;
    const DWORD attributes = GetFileAttributesW(wide.text);
    if (attributes == INVALID_FILE_ATTRIBUTES)
        return 0;
    if (attributes & FILE_ATTRIBUTE_READONLY)
        return EACCES;
    const int file = open_existing(path, DELETE, 0);
    if (file < 0)
        return errno == EBUSY ? EBUSY : 0;
    system_close(file);
    return 0;
}
