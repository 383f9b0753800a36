/*
 * Packs the portable kernel's packets into work-groups. Under focused sampling most leaves have too
 * few walkers to fill a group, so a group takes several packets. A group lasts as long as its
 * longest walk, so packets with walks of about the same length are put together.
 */
#pragma once

#include "engine/kernel/kernel_data.h"
#include "engine/plan/work.h"

typedef LIST(struct packet) packet_list;
typedef LIST(uint32_t) group_starts; /* each group's first packet, and then the number of packets */

/* Packing splits some packets. It multiplies their number by at most this. */
enum { PACKING_GROWTH = 3 };

struct group_shape {
    uint32_t crews; /* that a group holds; no packet may have more */
    bool patched;   /* whether the kernel has local memory for patches */
};

/* Reorders and splits the packets, and sets their places and patches. They keep their samples. */
void groups_pack(packet_list *packets, group_starts *starts, const struct kernel_data *data,
                 struct group_shape shape);
