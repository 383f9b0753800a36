/*
 * Packs the portable kernel's jobs into work-groups. Under focused sampling most leaves have too
 * few walkers to fill a group, so a group takes several jobs. A group lasts as long as its longest
 * walk, so jobs with walks of about the same length are put together.
 */
#pragma once

#include "device/kernel_data.h"

typedef LIST(struct job) job_list;
typedef LIST(uint32_t) group_starts; /* each group's first job, and then the number of jobs */

/* Packing splits some jobs. It multiplies their number by at most this. */
enum { PACKING_GROWTH = 3 };

struct group_shape {
    uint32_t crews; /* that a group holds; no job may have more */
    bool patched;   /* whether the kernel has local memory for patches */
};

/* Reorders and splits the jobs, and sets their places and patches. They keep their samples. */
void groups_pack(job_list *jobs, group_starts *starts, const struct kernel_data *data,
                 struct group_shape shape);
