/* What a disk says about a file that is yet to be written. */
#pragma once

#include "system/resources.h"

struct disk {
    uint64_t identity;   /* the same for all folders of one file system */
    uint64_t free_bytes; /* that this process may use, or NO_LIMIT if the disk does not say */
};

struct disk system_disk_of(const char *folder);

/* The process's limit on the size of one file, in bytes; or NO_LIMIT. */
uint64_t system_largest_file(void);

/*
 * The errno with which a rename onto `path`, in `folder`, would fail although files can be made
 * there; or 0 if no obstacle is seen.
 */
int system_obstacle_to_renaming(const char *folder, const char *path);
