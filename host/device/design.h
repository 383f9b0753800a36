/* Which kernel a plan gets on a device. All of them give the same counts. */
#pragma once

#include "device/device.h"
#include "plan/plan.h"

enum kernel_kind { KERNEL_AUTO, KERNEL_PORTABLE, KERNEL_CPU };
extern const char *const KERNEL_NAMES[];

/* To find what limits a kernel, the benchmark also times its walk and its splatter alone. */
enum kernel_part { WHOLE_KERNEL, WALK_ALONE, SCATTER_ALONE };

struct kernel_choice {
    enum kernel_kind kind;
    enum kernel_part part;
};

/* Each of these is a file in kernels/walks/ or kernels/splats/. */
enum walk {
    WALK_UNSORTED,
    WALK_SORTED,
    WALK_SORTED_IN_GROUP,
    WALK_GUIDED,
    WALK_GUIDED_IN_GROUP,
    WALK_PRETENDED
};
enum splat { SPLAT_PORTABLE, SPLAT_PATCH, SPLAT_BUCKETS, SPLAT_NOWHERE };

struct kernel_design {
    enum walk walk;
    enum splat splat;
    unsigned lanes;
    bool patched; /* whether the windows can be expected to fit in a patch */
    unsigned group_size;
    unsigned parts; /* the buffers that hold a band */
    bool wide_atomics;
};

enum { MOST_PARTS = 16 };

static inline size_t device_tile_bytes(unsigned channels)
{
    return (size_t)TILE_CELLS * channels * sizeof(uint32_t);
}

/* The tiles that a device has memory for. */
uint64_t device_most_tiles(const struct device_info *device, unsigned channels);

/* A band is held in one or more buffers, or *parts*. This is log2 of the cells in a part. */
uint32_t device_part_bits(const struct device_info *device, unsigned channels);

bool device_suits_cpu_kernel(const struct device_info *device);

/* Replaces KERNEL_AUTO by the best kind. Fails if the device cannot run the kind asked for. */
bool kernel_settle(enum kernel_kind *kind, const struct device_info *device, struct error *error);

/* `choice.kind` must have been through kernel_settle. */
struct kernel_design kernel_design(const struct plan *plan, struct kernel_choice choice,
                                   const struct device *device);
